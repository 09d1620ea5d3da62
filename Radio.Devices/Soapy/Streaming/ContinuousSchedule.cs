using Radio.Devices.Soapy.Binding;
using Radio.Dsp;
using Radio.Dsp.FrontEnd;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>
/// Without time stamps, only an unbroken stream keeps its timing: every sample is sent, and skips become zeros. Once the
/// stream has slipped its timing is lost anyway, so it starts afresh from the receiver's count. No slip therefore
/// leaves a backlog behind.
/// </summary>
internal sealed class ContinuousSchedule(TransmitPort port, BoardReceiver receiver, RadioInfo info, BoardFaults faults)
    : ITransmitSchedule
{
    /// <summary>Two boards' clocks part by less than this, and a slip is far quicker.</summary>
    private const double LargestDrift = 200e-6;

    private readonly int _pollSamples =
        (int)Math.Min(ITransmitSchedule.PollSeconds * info.SampleRateHz, info.LeadSamples / 4);

    /// <summary>The receiver's count moves a transfer at a time, so less lateness than this proves nothing.</summary>
    private readonly int _toleranceSamples = Math.Max(info.LeadSamples / 2, 2 * receiver.TransferSamples);

    /// <summary>One more lead, or what room the driver has left.</summary>
    private readonly long _largestCushion =
        Math.Clamp((port.CapacitySamples - info.LeadSamples) ?? long.MaxValue, 0, info.LeadSamples);

    /// <summary>Null until there is something to send, and after a slip.</summary>
    private long? _nextSample;
    private long _nextPollSample;
    private long _deafUntilSample;

    /// <summary>
    /// Silence that is queued on top of the lead. Each underflow adds to it, since the lead was not enough.
    /// </summary>
    private long _cushionSamples;

    /// <summary>How far a slow transmitter has fallen behind the receiver's count without any slip.</summary>
    private double _driftSamples;
    private bool _hasSent;

    public long QueuedSamples => info.LeadSamples + _cushionSamples;

    private long Now => receiver.NextSample - (long)_driftSamples;

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        port.Start();
        while (!samples.IsEmpty)
        {
            if (_nextSample is { } next && HasSlipped(next))
            {
                _nextSample = null;
            }

            int done = _nextSample is null ? Skip(samples, firstSample) : 0;
            if (done == 0)
            {
                done = Math.Min(samples.Length, TransmitPort.LongestChunk);
                Send(samples[..done], firstSample, cancellation);
            }

            samples = samples[done..];
            firstSample += done;
        }
    }

    /// <summary>
    /// Such a board has no bursts, and drops nothing as late. A break would only move its timing again.
    /// </summary>
    public void Restart()
    {
    }

    private void Send(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        if (_nextSample is null)
        {
            _nextSample = Now - _cushionSamples;

            // Until here, reports of underflow are about the silence before this start.
            _deafUntilSample = firstSample + (info.LeadSamples / 2);
        }

        port.SendZeros(firstSample - _nextSample.Value, null, cancellation);
        port.Send(samples, null, cancellation);
        _nextSample = firstSample + samples.Length;
        _hasSent = true;

        double largestStep = LargestDrift * samples.Length;
        double step = Math.Clamp(Now - _cushionSamples - firstSample, -largestStep, largestStep);
        _driftSamples = Math.Max(0, _driftSamples + step);
    }

    private bool HasSlipped(long nextSample)
    {
        if (nextSample >= _nextPollSample)
        {
            bool deaf = _nextPollSample - _pollSamples < _deafUntilSample;
            _nextPollSample = nextSample + _pollSamples;
            if (port.TakeFault() != ErrorCode.None && !deaf)
            {
                faults.Underflow();
                _cushionSamples = Math.Min(_cushionSamples + (info.LeadSamples / 2), _largestCushion);
                return true;
            }
        }

        // A board that says nothing has run dry, or has stood still while its driver's buffers filled up.
        bool late = Now - nextSample > _cushionSamples + _toleranceSamples;
        if (late)
        {
            faults.Late();
        }

        return late;
    }

    /// <summary>
    /// Counts the leading samples that do not start the stream: silence, or else those that come too late.
    /// </summary>
    private int Skip(ReadOnlySpan<Complex32> samples, long firstSample)
    {
        if (!_hasSent && Silence.Leading(samples) is > 0 and int silent)
        {
            return silent;
        }

        // A stream that started with an empty queue would run dry again at once.
        long leastQueued = Math.Max(0, (info.LeadSamples / 2) - _cushionSamples);
        int late = (int)Math.Clamp(Now + leastQueued - firstSample, 0, samples.Length);
        faults.Unsent(late);
        return late;
    }
}
