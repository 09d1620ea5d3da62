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

    /// <summary>Several drivers do not clamp, and +1.0 wraps round in a 12-bit word.</summary>
    private const float LargestValue = 0.999f;

    /// <summary>The Pluto's driver reports a failed write as this count, so it is no sign of life.</summary>
    private const int FalseCount = 3;
    private const int MostEventsPerPoll = 1024;
    private const int TailSamples = 64;
    private const double LongestDrainSeconds = 3;

    /// <summary>
    /// Below a driver's own buffers, libhackrf keeps four transfers in flight, and a board holds part of another.
    /// </summary>
    private const int TransfersInFlight = 5;

    private static readonly Complex32[] Zeros = new Complex32[LongestChunk];

    private readonly Lock _gate = new();
    private readonly Watchdog _watchdog = new();
    private readonly Complex32[] _scaled = new Complex32[LongestChunk];
    private readonly float[] _signs = new float[2 * LongestChunk];
    private readonly float _scale = (float)Decibels.ToAmplitude(levelDbfs);
    private readonly double _patienceSeconds = Math.Max(2, 8.0 * (info.LeadSamples + stream.Mtu) / info.SampleRateHz);
    private volatile bool _closed;
    private bool _hasStatus = true;
    private bool _inBurst;
    private bool _dead;
    private ErrorCode _refusal;
    private long _writtenSamples;
    private double _writingSeconds;

    /// <summary>What the driver's buffers hold, where it tells.</summary>
    public long? CapacitySamples => stream.CapacitySamples;

    /// <summary>Writes spend most of the time waiting, so the driver has no room for a longer lead.</summary>
    public bool DriverIsFull => _writingSeconds > _writtenSamples / info.SampleRateHz / 2;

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
        RoundForDriver(values);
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
    public void EndBurst(CancellationToken cancellation) =>
        Push(Zeros.AsSpan(0, TailSamples), null, endBurst: true, cancellation);

    /// <summary>The error with which a write was refused since the last call, if any.</summary>
    public ErrorCode TakeRefusal() => Interlocked.Exchange(ref _refusal, ErrorCode.None);

    /// <summary>
    /// The first fault that the board has reported since the last call. Asking may cost a USB round trip.
    /// </summary>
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

    /// <summary>
    /// Lets what is queued leave, followed by zeros, and stops the stream. It never throws, and its time is bounded.
    /// </summary>
    /// <param name="queuedSamples">
    /// The most that may wait in a driver that does not tell the size of its buffers.
    /// </param>
    public void Close(long queuedSamples)
    {
        _closed = true;
        lock (_gate)
        {
            if (_inBurst && !_dead)
            {
                Drain(queuedSamples);
            }

            stream.Deactivate();
        }
    }

    /// <summary>
    /// Cutting towards zero takes more from a weak signal than from a strong one: in 8 bits, 1 dB from a symbol that
    /// holds only pilots. Half a step away from zero turns the cut into rounding.
    /// </summary>
    private void RoundForDriver(Span<float> values)
    {
        float step = stream.Device.Traits.TruncatedStep;
        if (step > 0)
        {
            // The sign of zero is zero, so silence stays exact.
            Span<float> signs = _signs.AsSpan(0, values.Length);
            TensorPrimitives.Multiply(values, float.MaxValue, signs);
            TensorPrimitives.Clamp<float>(signs, -1, 1, signs);
            TensorPrimitives.MultiplyAdd(signs, step / 2, values, values);
        }
    }

    /// <summary>
    /// A stop cancels what is in flight, and some drivers never send a transfer that is partly filled.
    /// </summary>
    private void Drain(long queuedSamples)
    {
        long began = Stopwatch.GetTimestamp();
        long inFlight = (long)TransfersInFlight * stream.Mtu;

        // A driver that has taken more zeros than it can hold has sent all else, however its clock runs.
        long zeros = stream.Mtu + TailSamples + ((CapacitySamples + inFlight) ?? 0);
        while (zeros > 0)
        {
            ReadOnlySpan<Complex32> chunk = Zeros.AsSpan(0, (int)Math.Min(zeros, LongestChunk));
            StreamResult result = stream.Write(chunk, null, endBurst: chunk.Length == zeros, Watchdog.CallTimeout);
            zeros -= result.Count;
            bool failed = result.Error is not (ErrorCode.None or ErrorCode.Timeout);
            if (failed || Stopwatch.GetElapsedTime(began).TotalSeconds > LongestDrainSeconds)
            {
                return;
            }
        }

        if (CapacitySamples is null)
        {
            Thread.Sleep(
                TimeSpan.FromSeconds(Math.Min((queuedSamples + inFlight) / info.SampleRateHz, LongestDrainSeconds)));
        }
    }

    private void Push(
        ReadOnlySpan<Complex32> samples, Departure? departure, bool endBurst, CancellationToken cancellation)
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
        _writingSeconds += Stopwatch.GetElapsedTime(began).TotalSeconds;
        _writtenSamples += result.Count;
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
            throw stream.Silent("takes", result.Error);
        }

        _inBurst = result.Count == 0 ? _inBurst : !endBurst || result.Count < samples.Length;
        return Math.Min(result.Count, samples.Length);
    }
}
