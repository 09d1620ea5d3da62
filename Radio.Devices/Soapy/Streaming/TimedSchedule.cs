using Radio.Devices.Soapy.Binding;
using Radio.Dsp;
using Radio.Dsp.FrontEnd;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>
/// Sends transmit sample n at the time of receive sample n, in one long burst with every write stamped. Boards differ
/// in what they do with late samples, and some never tell, so each write is held against the board's clock. After a
/// fault the burst ends and a new one starts on the old grid; the samples between are dropped.
/// </summary>
internal sealed class TimedSchedule : ITransmitSchedule
{
    /// <summary>The time that a new burst needs to reach the board, and an old one to leave it.</summary>
    private const double GuardSeconds = 0.005;
    private const int ShortestGuardSamples = 256;

    /// <summary>
    /// A burst that nobody hears may be late by an unknown time, so the next one leaves it more room.
    /// </summary>
    private const int GuardsAfterRestart = 4;

    /// <summary>Room for the zeros that end a burst, and half of a half-duplex frame's shortest silence.</summary>
    private const int ShortestReleaseSamples = 128;

    private readonly TransmitPort _port;
    private readonly BoardReceiver _receiver;
    private readonly BoardFaults _faults;
    private readonly AirClock _air;
    private readonly int _guardSamples;
    private readonly int _pollSamples;

    /// <summary>The start of the open burst, or null between bursts.</summary>
    private Departure? _burst;
    private long _nextSample;
    private long _earliestStart;
    private long _nextPollSample;
    private bool _burstWasOnAir;
    private bool _faultCounted;
    private bool _restartWanted;

    public TimedSchedule(TransmitPort port, BoardReceiver receiver, RadioInfo info, BoardFaults faults)
    {
        _port = port;
        _receiver = receiver;
        _faults = faults;
        _air = new AirClock(port, receiver);
        _guardSamples =
            Math.Max(ShortestGuardSamples, (int)Math.Min(GuardSeconds * info.SampleRateHz, info.LeadSamples / 4));
        _pollSamples = (int)Math.Min(ITransmitSchedule.PollSeconds * info.SampleRateHz, info.LeadSamples / 4);
        QueuedSamples = info.LeadSamples;
    }

    public long QueuedSamples { get; }

    /// <summary>
    /// The transmitter shares its antenna port with the receiver, to which the board switches it only between bursts.
    /// Every silence then ends the burst.
    /// </summary>
    public bool ReleasesPort { get; init; }

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        // Some drivers calibrate here, which should be over before there is anything to send.
        _port.Start();

        // Until the first read there is no time to aim at, and the station has only silence to send.
        while (!samples.IsEmpty && _receiver.TimeBase is { } clock)
        {
            Departure next = new(clock, firstSample);
            if (_burst is { } burst && PauseBefore(next, burst) is { } pauseSamples)
            {
                EndBurst(clock, pauseSamples, cancellation);
            }

            if (ReleasesPort && _burst is not null && Silence.Leading(samples) >= ShortestReleaseSamples)
            {
                _port.EndBurst(cancellation);
                _burst = null;
            }

            int done = _burst is null ? Skip(samples, next) : 0;
            if (done == 0)
            {
                done = ChunkLength(samples);
                Send(samples[..done], next, cancellation);
            }

            samples = samples[done..];
            firstSample += done;
        }
    }

    public void Restart() => Volatile.Write(ref _restartWanted, true);

    private int ChunkLength(ReadOnlySpan<Complex32> samples)
    {
        ReadOnlySpan<Complex32> chunk = samples[..Math.Min(samples.Length, TransmitPort.LongestChunk)];
        if (!ReleasesPort)
        {
            return chunk.Length;
        }

        int silent = Silence.Leading(chunk);
        return silent + Silence.Until(chunk[silent..]);
    }

    private void Send(ReadOnlySpan<Complex32> samples, Departure departure, CancellationToken cancellation)
    {
        if (_burst is null)
        {
            _burst = departure;
            _nextSample = departure.Sample;
            _burstWasOnAir = false;
            _faultCounted = false;
        }

        Departure first = departure with { Sample = _nextSample };
        _port.SendZeros(departure.Sample - first.Sample, first, cancellation);
        _port.Send(samples, departure, cancellation);
        _nextSample = departure.Sample + samples.Length;

        // A write that stalled may have reached the board late, whether or not the board says so.
        if (_air.HasPassed(first))
        {
            _faults.Underflow();
            _faultCounted = true;
            EndBurst(departure.Clock, _guardSamples, cancellation, mayLagSamples: _nextSample - first.Sample);
        }
    }

    /// <summary>The pause that must come before the next samples, or null if the burst can go on.</summary>
    private int? PauseBefore(Departure next, Departure burst)
    {
        ErrorCode fault = TakeFault(burst);
        bool sameClock = ReferenceEquals(next.Clock, burst.Clock);
        if (fault == ErrorCode.Underflow || (sameClock && _air.HasPassed(next with { Sample = _nextSample })))
        {
            _faults.Underflow();
        }
        else if (fault != ErrorCode.None || !sameClock)
        {
            _faults.Late();
        }
        else if (!Volatile.Read(ref _restartWanted))
        {
            return next.Sample - _nextSample > _guardSamples ? _guardSamples : null;
        }
        else
        {
            _faultCounted = true;
            return GuardsAfterRestart * _guardSamples;
        }

        _faultCounted = true;
        return _guardSamples;
    }

    private ErrorCode TakeFault(Departure burst)
    {
        if (_nextSample < _nextPollSample)
        {
            return _port.TakeRefusal();
        }

        // Some drivers count the idle time before a burst as an underflow.
        bool mayBeIdleTime = !_burstWasOnAir;
        _burstWasOnAir = _receiver.NextSample > burst.Sample;
        _nextPollSample = _nextSample + _pollSamples;
        ErrorCode fault = _port.TakeFault();
        return fault == ErrorCode.Underflow && mayBeIdleTime ? ErrorCode.None : fault;
    }

    /// <summary>
    /// A board that plays late samples at once still has <paramref name="mayLagSamples"/> of them to send.
    /// </summary>
    private void EndBurst(TimeBase clock, int pauseSamples, CancellationToken cancellation, long mayLagSamples = 0)
    {
        _port.EndBurst(cancellation);
        _port.TakeFault();
        _burst = null;
        _earliestStart = Math.Max(_nextSample, _air.Now(clock) + mayLagSamples) + pauseSamples;
        Volatile.Write(ref _restartWanted, false);
    }

    /// <summary>
    /// Counts the leading samples that open no burst: silence, which needs none, or else those that are late.
    /// </summary>
    private int Skip(ReadOnlySpan<Complex32> samples, Departure first)
    {
        if (Silence.Leading(samples) is > 0 and int silent)
        {
            return silent;
        }

        long now = _air.Now(first.Clock);
        if (first.Sample < now + (_guardSamples / 2))
        {
            // Aiming beyond what is needed keeps the start from receding while we wait for it.
            _earliestStart = Math.Max(_earliestStart, now + _guardSamples);
        }

        int late = (int)Math.Clamp(_earliestStart - first.Sample, 0, samples.Length);
        if (late > 0)
        {
            if (!_faultCounted)
            {
                _faults.Late();
            }

            _faultCounted = true;
            _faults.Unsent(late);
        }

        return late;
    }
}
