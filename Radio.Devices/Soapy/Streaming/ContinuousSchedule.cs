using Radio.Devices.Soapy.Binding;
using Radio.Dsp;
using Radio.Dsp.FrontEnd;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>Without time stamps, only an unbroken stream keeps its timing: every sample is sent, and skips become zeros.</summary>
internal sealed class ContinuousSchedule(TransmitPort port, RadioInfo info, BoardFaults faults) : ITransmitSchedule
{
    private long _nextSample;

    /// <summary>Until here, reports of underflow are about the one that has been dealt with.</summary>
    private long _deafUntilSample;

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        // The opening silence waits for the write that follows it, so that it cannot run out while the station warms up.
        if (_nextSample == 0 && firstSample + samples.Length <= info.LeadSamples && Silence.Leading(samples) == samples.Length)
        {
            return;
        }

        port.Start();
        if (port.TakeFault() != ErrorCode.None && _nextSample >= _deafUntilSample)
        {
            faults.Underflow();
            port.SendZeros(info.LeadSamples / 2, null, cancellation);
            port.TakeFault();
            _deafUntilSample = firstSample + (info.LeadSamples / 2);
        }

        port.SendZeros(firstSample - _nextSample, null, cancellation);
        for (int done = 0; done < samples.Length; done += TransmitPort.LongestChunk)
        {
            port.Send(samples.Slice(done, Math.Min(samples.Length - done, TransmitPort.LongestChunk)), null, cancellation);
        }

        if (_nextSample == 0)
        {
            port.TakeFault();
        }

        _nextSample = firstSample + samples.Length;
    }

    /// <summary>Such a board has no bursts, and drops nothing as late. A break would only move its timing again.</summary>
    public void Restart()
    {
    }
}
