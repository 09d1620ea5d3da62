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

    private readonly int guardSamples = Math.Max(ShortestGuardSamples, (int)Math.Min(GuardSeconds * info.SampleRateHz, info.LeadSamples / 4));

    /// <summary>The grid of the open burst, or null between bursts.</summary>
    private TimeBase? burst;
    private long nextSample;
    private long earliestStart;
    private bool faultCounted;

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        // Some drivers calibrate here, which should be over before there is anything to send.
        port.Start();

        // Until the first read there is no time to aim at, and the station has only silence to send.
        while (!samples.IsEmpty && receiver.TimeBase is { } clock)
        {
            if (burst is not null && MustEndBurst(clock, firstSample))
            {
                port.EndBurst(cancellation);
                port.TakeFault();
                (burst, earliestStart) = (null, nextSample + guardSamples);
            }

            int done = burst is null ? Skip(clock, samples, firstSample) : 0;
            if (done == 0)
            {
                done = Math.Min(samples.Length, TransmitPort.LongestChunk);
                port.SendZeros(burst is null ? 0 : firstSample - nextSample, cancellation);
                port.Send(samples[..done], burst is null ? clock.TimeOf(firstSample) : null, cancellation);
                (burst, nextSample, faultCounted) = (clock, firstSample + done, false);
            }

            samples = samples[done..];
            firstSample += done;
        }
    }

    private bool MustEndBurst(TimeBase clock, long firstSample)
    {
        ErrorCode fault = port.TakeFault();

        // Once the receiver has passed the end of the burst, it ran dry, whether or not the board says so.
        if (fault == ErrorCode.Underflow || nextSample < receiver.NextSample)
        {
            faults.Underflow();
        }
        else if (fault != ErrorCode.None || !ReferenceEquals(clock, burst))
        {
            faults.Late();
        }
        else
        {
            return firstSample - nextSample > guardSamples;
        }

        faultCounted = true;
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
        if (firstSample < now + (guardSamples / 2))
        {
            // Aiming beyond what is needed keeps the start from receding while we wait for it.
            earliestStart = Math.Max(earliestStart, now + guardSamples);
        }

        int late = (int)Math.Clamp(earliestStart - firstSample, 0, samples.Length);
        if (late > 0)
        {
            if (!faultCounted)
            {
                faults.Late();
            }

            faultCounted = true;
            faults.Unsent(late);
        }

        return late;
    }
}
