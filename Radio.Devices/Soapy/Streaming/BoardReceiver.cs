using System.Diagnostics;
using Radio.Devices.Soapy.Binding;
using Radio.Dsp;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>Ties the numbers of received samples to a board's clock.</summary>
internal sealed record TimeBase(long Sample, long TimeNs, double SampleRateHz)
{
    public long SampleAt(long timeNs) => Sample + (long)Math.Round((timeNs - TimeNs) * (SampleRateHz / 1e9));

    public long TimeOf(long sample) => TimeNs + (long)Math.Round((sample - Sample) * (1e9 / SampleRateHz));
}

/// <summary>Numbers a board's received samples, and keeps its stream going.</summary>
/// <param name="stream">Starts at the first read.</param>
/// <param name="sampleRateHz">The rate as read back, which is the one that the time stamps follow.</param>
/// <param name="trustsStamps">Use time stamps where the reads carry them.</param>
/// <param name="needsStamps">The transmitter depends on them.</param>
/// <param name="faults">Takes the losses.</param>
internal sealed class BoardReceiver(RxStream stream, double sampleRateHz, bool trustsStamps, bool needsStamps, BoardFaults faults)
{
    private const int LongestRead = 8192;
    private const int MostRestarts = 6;

    /// <summary>A longer jump of the time stamps is a clock that was set, not a gap.</summary>
    private const double LongestGapSeconds = 60;

    private readonly Lock gate = new();
    private readonly Watchdog watchdog = new();

    // Eight transfers' time, so that a slow board or a simulated one is not taken for a dead one.
    private readonly double patienceSeconds = Math.Max(0.3, 8 * Math.Max(stream.Mtu, LongestRead) / sampleRateHz);
    private volatile TimeBase? timeBase;
    private volatile bool closed;
    private bool started;
    private bool interrupted;
    private int restarts;
    private long nextSample;

    /// <summary>Null until a time stamp has arrived. It is replaced if the board's clock is set.</summary>
    public TimeBase? TimeBase => timeBase;

    /// <summary>The number of the next sample to be read. The air has reached at least this one.</summary>
    public long NextSample => Volatile.Read(ref nextSample);

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        while (!closed)
        {
            cancellation.ThrowIfCancellationRequested();
            lock (gate)
            {
                if (!closed && TryRead(destination[..Math.Min(destination.Length, LongestRead)]) is { } read)
                {
                    return read;
                }
            }
        }

        return new RadioRead(0, nextSample);
    }

    public void Close()
    {
        closed = true;
        lock (gate)
        {
            stream.Deactivate();
        }
    }

    private RadioRead? TryRead(Span<Complex32> destination)
    {
        if (!started && stream.Activate() is not ErrorCode.None and var refusal)
        {
            throw stream.Device.Failure("start receiving", SoapyStream.Explain(refusal));
        }

        started = true;
        long began = Stopwatch.GetTimestamp();
        StreamResult result = stream.Read(destination, Watchdog.CallTimeout);
        if (result.Count == 0)
        {
            Recover(result.Error, began);
            return null;
        }

        if (restarts > 0)
        {
            faults.Restarted(stream.Device.Name);
        }

        RadioRead read = Place(result.Count, trustsStamps ? result.TimeNs : null);
        Volatile.Write(ref nextSample, read.FirstSample + read.Count);
        (interrupted, restarts) = (false, 0);
        watchdog.Reset();
        return read;
    }

    private RadioRead Place(int count, long? stampNs)
    {
        // Whatever went wrong before the first sample lost nothing that the station could miss.
        bool lost = interrupted && nextSample > 0;
        if (stampNs is { } timeNs)
        {
            long? gap = timeBase?.SampleAt(timeNs) - nextSample;
            if (gap is >= 0 and long samples && samples <= LongestGapSeconds * sampleRateHz)
            {
                if (samples > 0)
                {
                    faults.Overflow(samples);
                }

                return new RadioRead(count, nextSample + samples);
            }

            lost |= gap is not null;
            timeBase = new TimeBase(nextSample, timeNs, sampleRateHz);
        }
        else if (needsStamps && timeBase is null && nextSample > sampleRateHz / 10)
        {
            throw new RunFailedException($"The board '{stream.Device.Name}' has a clock, but its samples carry no time stamps. Set time_stamps = false for this station.");
        }

        if (lost)
        {
            faults.Overflow(0);
        }

        return new RadioRead(count, nextSample, AfterUnknownGap: lost);
    }

    private void Recover(ErrorCode error, long began)
    {
        interrupted |= error is not (ErrorCode.None or ErrorCode.Timeout);
        watchdog.Failed(began);
        if (watchdog.StalledSeconds < patienceSeconds)
        {
            return;
        }

        if (++restarts > MostRestarts)
        {
            throw new RunFailedException(
                $"The board '{stream.Device.Name}' delivers no samples ({SoapyStream.Explain(error)}). It may be unplugged: check its cable and power, then start the station again.");
        }

        // If the stream does not come back, the next reads fail and lead here again.
        stream.Deactivate();
        stream.Activate();
        interrupted = true;
        watchdog.Reset();
    }
}
