using Radio.Devices.Soapy.Binding;
using Radio.Dsp;
using Radio.Dsp.FrontEnd;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>
/// Sends transmit sample n at the time of receive sample n, in one long timed burst. After a fault the board's timing
/// is unknown, so the burst ends and a new one starts on the old grid; the samples between are dropped.
/// </summary>
internal sealed class TimedSchedule(TransmitPort port, BoardReceiver receiver, RadioInfo info, BoardFaults faults) : ITransmitSchedule
{
    /// <summary>The time that a new burst needs to reach the board, and an old one to leave it.</summary>
    private const double GuardSeconds = 0.005;
    private const int ShortestGuardSamples = 256;

    private readonly int _guardSamples = Math.Max(ShortestGuardSamples, (int)Math.Min(GuardSeconds * info.SampleRateHz, info.LeadSamples / 4));

    /// <summary>The grid of the open burst, or null between bursts.</summary>
    private TimeBase? _burst;
    private long _nextSample;
    private long _earliestStart;
    private bool _faultCounted;

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        // Some drivers calibrate here, which should be over before there is anything to send.
        port.Start();

        // Until the first read there is no time to aim at, and the station has only silence to send.
        while (!samples.IsEmpty && receiver.TimeBase is { } clock)
        {
            if (_burst is not null && MustEndBurst(clock, firstSample))
            {
                port.EndBurst(cancellation);
                port.TakeFault();
                (_burst, _earliestStart) = (null, _nextSample + _guardSamples);
            }

            int done = _burst is null ? Skip(clock, samples, firstSample) : 0;
            if (done == 0)
            {
                done = Math.Min(samples.Length, TransmitPort.LongestChunk);
                port.SendZeros(_burst is null ? 0 : firstSample - _nextSample, cancellation);
                port.Send(samples[..done], _burst is null ? clock.TimeOf(firstSample) : null, cancellation);
                (_burst, _nextSample, _faultCounted) = (clock, firstSample + done, false);
            }

            samples = samples[done..];
            firstSample += done;
        }
    }

    private bool MustEndBurst(TimeBase clock, long firstSample)
    {
        ErrorCode fault = port.TakeFault();

        // Once the receiver has passed the end of the burst, it ran dry, whether or not the board says so.
        if (fault == ErrorCode.Underflow || _nextSample < receiver.NextSample)
        {
            faults.Underflow();
        }
        else if (fault != ErrorCode.None || !ReferenceEquals(clock, _burst))
        {
            faults.Late();
        }
        else
        {
            return firstSample - _nextSample > _guardSamples;
        }

        _faultCounted = true;
        return true;
    }

    /// <summary>Counts the leading samples that open no burst: silence, which needs none, or else those that are late.</summary>
    private int Skip(TimeBase clock, ReadOnlySpan<Complex32> samples, long firstSample)
    {
        if (Silence.Leading(samples) is > 0 and int silent)
        {
            return silent;
        }

        long now = Math.Max(receiver.NextSample, port.NowNs is { } timeNs ? clock.SampleAt(timeNs) : 0);
        if (firstSample < now + (_guardSamples / 2))
        {
            // Aiming beyond what is needed keeps the start from receding while we wait for it.
            _earliestStart = Math.Max(_earliestStart, now + _guardSamples);
        }

        int late = (int)Math.Clamp(_earliestStart - firstSample, 0, samples.Length);
        if (late > 0)
        {
            if (!_faultCounted)
            {
                faults.Late();
            }

            _faultCounted = true;
            faults.Unsent(late);
        }

        return late;
    }
}
