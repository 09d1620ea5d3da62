using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Radio.Devices.Soapy.Binding;
using Radio.Dsp;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>Hands samples to a board, scaled and clamped, however short its writes.</summary>
internal sealed class TransmitPort(TxStream stream, RadioInfo info, double levelDbfs)
{
    public const int LongestChunk = 4096;
    public const int TailSamples = 64;

    /// <summary>Several drivers do not clamp, and +1.0 wraps round in a 12-bit word.</summary>
    private const float LargestValue = 0.999f;

    /// <summary>The Pluto's driver reports a failed write as this count, so it is no sign of life.</summary>
    private const int FalseCount = 3;
    private const int MostEventsPerPoll = 1024;
    private const double LongestDrainSeconds = 1;

    private static readonly Complex32[] Zeros = new Complex32[LongestChunk];

    private readonly Lock _gate = new();
    private readonly Watchdog _watchdog = new();
    private readonly Complex32[] _scaled = new Complex32[LongestChunk];
    private readonly float _scale = (float)Decibels.ToAmplitude(levelDbfs);
    private readonly double _patienceSeconds = Math.Max(2, 8.0 * (info.LeadSamples + stream.Mtu) / info.SampleRateHz);
    private volatile bool _closed;
    private bool _hasStatus = true;
    private bool _inBurst;
    private bool _dead;
    private ErrorCode _refusal;

    /// <summary>The board's clock, if it can be read.</summary>
    public long? NowNs
    {
        get
        {
            lock (_gate)
            {
                return _closed ? null : stream.Device.HardwareTimeNs;
            }
        }
    }

    /// <summary>Activates the stream, unless that has been done.</summary>
    public void Start()
    {
        lock (_gate)
        {
            if (_closed || stream.IsActive)
            {
                return;
            }

            if (stream.Activate() is not ErrorCode.None and var error)
            {
                throw stream.Device.Failure("start transmitting", SoapyStream.Explain(error));
            }

            // Nothing has been sent yet, so whatever the first poll reports is false.
            TakeFault();
        }
    }

    /// <summary>
    /// Sends at most <see cref="LongestChunk"/> samples; with a departure, every write is stamped. If the board
    /// refuses them as late, the rest is dropped and <see cref="TakeRefusal"/> tells.
    /// </summary>
    public void Send(ReadOnlySpan<Complex32> samples, Departure? departure, CancellationToken cancellation)
    {
        Span<float> values = MemoryMarshal.Cast<Complex32, float>(_scaled.AsSpan(0, samples.Length));
        TensorPrimitives.Multiply(MemoryMarshal.Cast<Complex32, float>(samples), _scale, values);
        TensorPrimitives.MaxNumber(values, -LargestValue, values);
        TensorPrimitives.MinNumber(values, LargestValue, values);
        Push(_scaled.AsSpan(0, samples.Length), departure, endBurst: false, cancellation);
    }

    public void SendZeros(long count, Departure? departure, CancellationToken cancellation)
    {
        for (; count > 0; count -= LongestChunk)
        {
            Push(Zeros.AsSpan(0, (int)Math.Min(count, LongestChunk)), departure, endBurst: false, cancellation);
            departure = departure?.After(LongestChunk);
        }
    }

    /// <summary>Ends on zeros, because some transmitters hold their last sample.</summary>
    public void EndBurst(CancellationToken cancellation) => Push(Zeros.AsSpan(0, TailSamples), null, endBurst: true, cancellation);

    /// <summary>The error with which a write was refused since the last call, if any.</summary>
    public ErrorCode TakeRefusal() => Interlocked.Exchange(ref _refusal, ErrorCode.None);

    /// <summary>The first fault that the board has reported since the last call. Asking may cost a USB round trip.</summary>
    public ErrorCode TakeFault()
    {
        lock (_gate)
        {
            ErrorCode fault = TakeRefusal();
            for (int i = 0; i < MostEventsPerPoll && _hasStatus && !_closed && stream.IsActive; i++)
            {
                ErrorCode status = stream.ReadStatus();
                _hasStatus = status != ErrorCode.NotSupported;

                // A board that is gone shows in the writes.
                if (status is ErrorCode.Timeout or ErrorCode.NotSupported or ErrorCode.StreamError)
                {
                    break;
                }

                fault = fault == ErrorCode.None ? status : fault;
            }

            return fault;
        }
    }

    /// <summary>Lets what is queued leave, followed by zeros, and stops the stream. It never throws, and its time is bounded.</summary>
    public void Close()
    {
        _closed = true;
        lock (_gate)
        {
            if (_inBurst && !_dead && Flush())
            {
                Thread.Sleep(TimeSpan.FromSeconds(Math.Min((info.LeadSamples + stream.Mtu) / info.SampleRateHz, LongestDrainSeconds)));
            }

            stream.Deactivate();
        }
    }

    /// <summary>A whole transfer of zeros, since some drivers never send one that is partly filled.</summary>
    private bool Flush()
    {
        long began = Stopwatch.GetTimestamp();
        for (int left = stream.Mtu + TailSamples; left > 0;)
        {
            StreamResult result = stream.Write(Zeros.AsSpan(0, Math.Min(left, LongestChunk)), null, endBurst: left <= LongestChunk, Watchdog.CallTimeout);
            left -= result.Count;
            if (result.Error is not (ErrorCode.None or ErrorCode.Timeout) || Stopwatch.GetElapsedTime(began).TotalSeconds > LongestDrainSeconds)
            {
                return false;
            }
        }

        return true;
    }

    private void Push(ReadOnlySpan<Complex32> samples, Departure? departure, bool endBurst, CancellationToken cancellation)
    {
        while (!samples.IsEmpty && !_closed)
        {
            cancellation.ThrowIfCancellationRequested();
            lock (_gate)
            {
                int done = _closed ? 0 : TryWrite(samples, departure?.TimeNs, endBurst);
                samples = samples[done..];
                departure = departure?.After(done);
            }
        }
    }

    /// <summary>Gives the number of samples that are done with.</summary>
    private int TryWrite(ReadOnlySpan<Complex32> samples, long? timeNs, bool endBurst)
    {
        long began = Stopwatch.GetTimestamp();
        StreamResult result = stream.Write(samples, timeNs, endBurst, Watchdog.CallTimeout);
        if (result.Error is ErrorCode.TimeError or ErrorCode.Underflow)
        {
            _refusal = result.Error;
            return samples.Length;
        }

        if (result.Count is 0 or FalseCount)
        {
            _watchdog.Failed(began);
        }
        else
        {
            _watchdog.Reset();
        }

        if (_watchdog.StalledSeconds > _patienceSeconds)
        {
            _dead = true;
            throw new RunFailedException(
                $"The board '{stream.Device.Name}' takes no samples ({SoapyStream.Explain(result.Error)}). It may be unplugged: check its cable and power, then start the station again.");
        }

        _inBurst = result.Count == 0 ? _inBurst : !endBurst || result.Count < samples.Length;
        return Math.Min(result.Count, samples.Length);
    }
}
