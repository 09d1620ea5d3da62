using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Radio.Devices.Soapy.Binding;
using Radio.Dsp;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>Reads a board's samples in whole transfers, numbers them, and keeps the stream going.</summary>
/// <param name="stream">Starts at the first read.</param>
/// <param name="sampleRateHz">The rate as read back, which is the one that the time stamps follow.</param>
/// <param name="trustsStamps">Use time stamps where the reads carry them.</param>
/// <param name="needsStamps">The transmitter depends on them.</param>
/// <param name="faults">Takes the losses.</param>
internal sealed class BoardReceiver(
    RxStream stream, double sampleRateHz, bool trustsStamps, bool needsStamps, BoardFaults faults)
{
    /// <summary>
    /// A driver that names a smaller transfer than this has no buffer that a longer read could split.
    /// </summary>
    private const int ShortestTransfer = 256;
    private const int MostRestarts = 6;

    /// <summary>A longer jump of the time stamps is a clock that was set, not a gap.</summary>
    private const double LongestGapSeconds = 60;

    private readonly Lock _gate = new();
    private readonly Watchdog _watchdog = new();
    private readonly RateMeter _rate = new(sampleRateHz);
    private readonly StaleTransfers _stale = new((int)((stream.CapacitySamples ?? 0) / stream.Mtu));
    private readonly Complex32[] _transfer = new Complex32[Math.Max(stream.Mtu, ShortestTransfer)];

    // Eight transfers' time, so that a slow board or a simulated one is not taken for a dead one.
    private readonly double _patienceSeconds = Math.Max(0.3, 8 * Math.Max(stream.Mtu, 8192) / sampleRateHz);

    /// <summary>
    /// The part of the transfer that the station has yet to take, which ends at its <see cref="_filled"/>.
    /// </summary>
    private RadioRead _unread;
    private int _filled;
    private volatile TimeBase? _timeBase;
    private volatile bool _closed;
    private bool _started;
    private bool _interrupted;
    private int _restarts;
    private long _nextSample;

    /// <summary>Null until a time stamp has arrived. It is replaced if the board's clock is set.</summary>
    public TimeBase? TimeBase => _timeBase;

    /// <summary>The number of the next sample to come from the driver. The air has reached at least this one.</summary>
    public long NextSample => Volatile.Read(ref _nextSample);

    public int TransferSamples => _transfer.Length;

    /// <inheritdoc cref="RateMeter.Error"/>
    public double? RateError => _rate.Error;

    private Span<Complex32> Unread => _transfer.AsSpan(_filled - _unread.Count, _unread.Count);

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        while (_unread.Count == 0 && !_closed)
        {
            cancellation.ThrowIfCancellationRequested();
            lock (_gate)
            {
                _unread = _closed ? default : TryRead();
            }
        }

        if (_closed)
        {
            return new RadioRead(0, _nextSample);
        }

        RadioRead read = _unread with { Count = Math.Min(_unread.Count, destination.Length) };
        Unread[..read.Count].CopyTo(destination);
        _unread = new RadioRead(_unread.Count - read.Count, _unread.FirstSample + read.Count);
        return read;
    }

    /// <summary>
    /// Makes the rest of the transfer look as if it had been taken at a new gain. For the thread that reads.
    /// </summary>
    public void ScaleUnread(float amplitude)
    {
        Span<float> values = MemoryMarshal.Cast<Complex32, float>(Unread);
        TensorPrimitives.Multiply(values, amplitude, values);
    }

    public void Close()
    {
        _closed = true;
        lock (_gate)
        {
            stream.Deactivate();
        }
    }

    private RadioRead TryRead()
    {
        if (!_started && stream.Activate() is not ErrorCode.None and var refusal)
        {
            throw stream.Device.Failure("start receiving", SoapyStream.Explain(refusal));
        }

        _started = true;
        long began = Stopwatch.GetTimestamp();
        StreamResult result = stream.Read(_transfer, Watchdog.CallTimeout);
        if (result.Count == 0)
        {
            Recover(result.Error, began);
            return default;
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
        _filled = read.Count;
        if (_stale.IsStale(_transfer.AsSpan(0, _filled)))
        {
            // It stands in the place of the transfer that was lost, so the count of samples is still true.
            faults.Overflow(read.Count);
            _interrupted = read.AfterUnknownGap;
            return default;
        }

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
            throw new RunFailedException(
                $"The board '{stream.Device.Name}' has a clock, but its samples carry no time stamps. "
                + "Set time_stamps = false for this station.");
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
            throw stream.Silent("delivers", error);
        }

        // If the stream does not come back, the next reads fail and lead here again.
        stream.Deactivate();
        stream.Activate();
        _interrupted = true;
        _watchdog.Reset();
    }
}
