using System.Diagnostics;
using Radio.Devices.Soapy.Binding;
using Radio.Dsp;

namespace Radio.Devices.Soapy.Streaming;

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

    private readonly Lock _gate = new();
    private readonly Watchdog _watchdog = new();
    private readonly RateMeter _rate = new(sampleRateHz);

    // Eight transfers' time, so that a slow board or a simulated one is not taken for a dead one.
    private readonly double _patienceSeconds = Math.Max(0.3, 8 * Math.Max(stream.Mtu, LongestRead) / sampleRateHz);
    private volatile TimeBase? _timeBase;
    private volatile bool _closed;
    private bool _started;
    private bool _interrupted;
    private int _restarts;
    private long _nextSample;

    /// <summary>Null until a time stamp has arrived. It is replaced if the board's clock is set.</summary>
    public TimeBase? TimeBase => _timeBase;

    /// <summary>The number of the next sample to be read. The air has reached at least this one.</summary>
    public long NextSample => Volatile.Read(ref _nextSample);

    /// <inheritdoc cref="RateMeter.Error"/>
    public double? RateError => _rate.Error;

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        while (!_closed)
        {
            cancellation.ThrowIfCancellationRequested();
            lock (_gate)
            {
                if (!_closed && TryRead(destination[..Math.Min(destination.Length, LongestRead)]) is { } read)
                {
                    return read;
                }
            }
        }

        return new RadioRead(0, _nextSample);
    }

    public void Close()
    {
        _closed = true;
        lock (_gate)
        {
            stream.Deactivate();
        }
    }

    private RadioRead? TryRead(Span<Complex32> destination)
    {
        if (!_started && stream.Activate() is not ErrorCode.None and var refusal)
        {
            throw stream.Device.Failure("start receiving", SoapyStream.Explain(refusal));
        }

        _started = true;
        long began = Stopwatch.GetTimestamp();
        StreamResult result = stream.Read(destination, Watchdog.CallTimeout);
        if (result.Count == 0)
        {
            Recover(result.Error, began);
            return null;
        }

        if (_restarts > 0)
        {
            faults.Restarted(stream.Device.Name);
        }

        RadioRead read = Place(result.Count, trustsStamps ? result.TimeNs : null);
        Volatile.Write(ref _nextSample, read.FirstSample + read.Count);
        _rate.Add(_nextSample, Stopwatch.GetElapsedTime(0).TotalSeconds);
        _interrupted = false;
        _restarts = 0;
        _watchdog.Reset();
        return read;
    }

    private RadioRead Place(int count, long? stampNs)
    {
        // Whatever went wrong before the first sample lost nothing that the station could miss.
        bool lost = _interrupted && _nextSample > 0;
        if (stampNs is { } timeNs)
        {
            long? gap = _timeBase?.SampleAt(timeNs) - _nextSample;
            if (gap is >= 0 and long samples && samples <= LongestGapSeconds * sampleRateHz)
            {
                if (samples > 0)
                {
                    faults.Overflow(samples);
                }

                return new RadioRead(count, _nextSample + samples);
            }

            lost |= gap is not null;
            _timeBase = new TimeBase(_nextSample, timeNs, sampleRateHz);
        }
        else if (needsStamps && _timeBase is null && _nextSample > sampleRateHz / 10)
        {
            throw new RunFailedException($"The board '{stream.Device.Name}' has a clock, but its samples carry no time stamps. Set time_stamps = false for this station.");
        }

        if (lost)
        {
            faults.Overflow(0);
        }

        return new RadioRead(count, _nextSample, AfterUnknownGap: lost);
    }

    private void Recover(ErrorCode error, long began)
    {
        _interrupted |= error is not (ErrorCode.None or ErrorCode.Timeout);
        _watchdog.Failed(began);
        if (_watchdog.StalledSeconds < _patienceSeconds)
        {
            return;
        }

        if (++_restarts > MostRestarts)
        {
            throw new RunFailedException(
                $"The board '{stream.Device.Name}' delivers no samples ({SoapyStream.Explain(error)}). It may be unplugged: check its cable and power, then start the station again.");
        }

        // If the stream does not come back, the next reads fail and lead here again.
        stream.Deactivate();
        stream.Activate();
        _interrupted = true;
        _watchdog.Reset();
    }
}
