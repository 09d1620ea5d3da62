using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Link.Control;
using Radio.Loopback.Physics;
using Radio.Theory;

namespace Radio.Loopback.Streams;

/// <summary>
/// The medium's side of one attached station: it ties the station's two sample counts to its boards' clocks, and
/// loses or shifts samples as faults demand. The station's threads use only the queues and <see cref="Start"/>.
/// </summary>
internal sealed class Port
{
    /// <summary>More than a receiver ever makes of one block of air time.</summary>
    public const int RoomForBlock = 2 * Air.BlockSamples;

    private const int SmallestQueueSamples = 1 << 18;

    // A station may have read this much, in a part-filled block, without having written in return.
    private const int UnansweredSamples = 8192;

    private readonly Action _wakeMedium;
    private readonly int _unansweredTicks;
    private volatile bool _started;
    private volatile bool _left;

    // Transmit side: silence before the next sample, samples to throw away, and a stretch that cannot be on time.
    private long _silentTicks;
    private long _samplesToDiscard;
    private (long From, long Until) _unreachable;
    private bool _mute;

    // Receive side: ticks before sample zero, ticks to lose with and without a report, and the next sample's number.
    private long _ticksBeforeStart;
    private long _ticksToOverflow;
    private long _ticksToSlip;
    private long _nextSample;
    private long _slippedTicks;
    private bool _afterUnknownGap;
    private bool _overflowing;

    // How far a jam has shown the station to be writing beyond its lead.
    private long _surplusSamples;

    private long _overflows;
    private long _underflows;
    private long _lateBursts;
    private long _droppedSamples;

    /// <param name="settings">The whole channel.</param>
    /// <param name="station">Who is attached.</param>
    /// <param name="startTicks">How long after the port begins its counters start.</param>
    /// <param name="wakeMedium">Tells the medium that it may be able to go on.</param>
    /// <param name="afterWrite">The same, after a write that it has waited for. No lock is held.</param>
    public Port(MediumSettings settings, Station station, int startTicks, Action wakeMedium, Action afterWrite)
    {
        Station = station;
        Info = settings.InfoFor(station);
        _wakeMedium = wakeMedium;
        _unansweredTicks = UnansweredSamples * settings.Oversample;
        int smallestQueue = SmallestQueueSamples * settings.Oversample;
        LoopbackStation boards = settings.Bench[station];
        int transmitSamples = boards.TwoBoards ? settings.Samples(boards.Transmit.BufferSeconds) : 0;
        int receiveSamples = Math.Max(settings.Samples(boards.Receive.BufferSeconds), 2 * _unansweredTicks);
        if (!Info.Paced)
        {
            receiveSamples = Math.Max(boards.TwoBoards ? receiveSamples : 0, smallestQueue);
        }

        transmitSamples = Math.Max(transmitSamples, 2 * Info.LeadSamples);
        Transmit = new TransmitQueue(Math.Max(transmitSamples, smallestQueue), wakeMedium, afterWrite);
        Receive = new ReceiveQueue(receiveSamples, wakeMedium);
        _ticksBeforeStart = startTicks;
        _silentTicks = startTicks + (boards.TwoBoards ? boards.Transmit.LatencySamples * settings.Oversample : 0);
        _started = !Info.Paced;
    }

    public Station Station { get; }

    public RadioInfo Info { get; }

    public TransmitQueue Transmit { get; }

    public ReceiveQueue Receive { get; }

    /// <summary>The connection to a station in another process.</summary>
    public IPortTransport? Transport { get; set; }

    /// <summary>In real time a port stays out of the air until its station first reads or writes.</summary>
    public bool Started => _started;

    /// <summary>The station has gone. What it wrote before still goes out.</summary>
    public bool Left => _left;

    /// <summary>
    /// It has gone and has nothing left to send. Until then faults strike it, whenever its thread left.
    /// </summary>
    public bool Spent => _left && Transmit.Taken >= Transmit.Written;

    /// <summary>In lock-step a write is late only through a fault, which is counted when it strikes.</summary>
    public RadioCounters Counters => new(
        _overflows,
        _underflows,
        _lateBursts + (Info.Paced ? Transmit.LateBursts : 0),
        Volatile.Read(ref _droppedSamples) + (Info.Paced ? Transmit.LateSamples : 0),
        ClippedSamples: 0);

    public bool HasRoomForBlock =>
        _left || _ticksToOverflow >= RoomForBlock || Receive.Capacity - Receive.Count >= RoomForBlock;

    public void Start()
    {
        if (!_started)
        {
            _started = true;
            _wakeMedium();
        }
    }

    /// <summary>Lets the station go on after a batch of blocks.</summary>
    public void WakeStation()
    {
        if (Transport?.TryForward() != true)
        {
            Receive.WakeStation();
        }

        Transmit.WakeStation();
    }

    public void Leave(string reason)
    {
        Transmit.Close(reason);
        Receive.Close(reason);
        _left = true;
        _wakeMedium();
    }

    /// <summary>Lines the two counters up, given that the transmitter has run ahead of the receiver.</summary>
    public void Begin(int transmitterAheadTicks) => _ticksBeforeStart += transmitterAheadTicks;

    /// <summary>Whether the station has written all that the next ticks of its transmitter need.</summary>
    public bool CanSend(int ticks)
    {
        long end = Transmit.Taken + ticks - _silentTicks;
        long needed = end <= _unreachable.Until ? Math.Min(end, _unreachable.From) : end;
        return _left || ticks <= _silentTicks || Transmit.HasWritten(needed);
    }

    public void Send(Span<Complex32> ticks)
    {
        if (Info.Paced && !Info.SharedClock && !CanSend(ticks.Length))
        {
            Strike(LoopbackFaultKind.Underflow, Math.Max(Info.LeadSamples / 2, ticks.Length));
        }

        int silent = Spend(ref _silentTicks, ticks.Length);
        ticks[..silent].Clear();
        Span<Complex32> samples = ticks[silent..];
        long first = Transmit.Taken;
        Transmit.Take(samples);
        samples[..Spend(ref _samplesToDiscard, samples.Length)].Clear();
        long? burstStart = Transmit.TakeBurstStart();
        if (_mute)
        {
            samples[..(int)Math.Max(0, (burstStart - first) ?? samples.Length)].Clear();
            _mute = burstStart is null;
        }

        if (first < _unreachable.Until)
        {
            int from = (int)Math.Clamp(_unreachable.From - first, 0, samples.Length);
            int until = (int)Math.Clamp(_unreachable.Until - first, from, samples.Length);
            samples[from..until].Clear();
            _droppedSamples += until - from;
            _lateBursts += until > from && first <= _unreachable.From ? 1 : 0;
        }
    }

    public void Deliver(ReadOnlySpan<Complex32> ticks)
    {
        bool full = !HasRoomForBlock;
        ticks = ticks[Spend(ref _ticksBeforeStart, ticks.Length)..];
        int slipped = Spend(ref _ticksToSlip, ticks.Length);
        _slippedTicks += slipped;
        ticks = ticks[slipped..];
        int lost = Spend(ref _ticksToOverflow, ticks.Length);
        _overflows += full && !_overflowing ? 1 : 0;
        _overflowing = full;
        Lose(full ? ticks.Length : lost);
        if (!full && lost < ticks.Length)
        {
            if (!_left)
            {
                Receive.Add(ticks[lost..], _nextSample, _afterUnknownGap, Counters);
            }

            _nextSample += ticks.Length - lost;
            _afterUnknownGap = false;
        }

        KeepLead();
    }

    public void Strike(LoopbackFaultKind fault, int samples)
    {
        switch (fault)
        {
            case LoopbackFaultKind.Overflow:
                _overflows++;
                _ticksToOverflow += samples;
                MarkUnreachable();
                break;
            case LoopbackFaultKind.Slip:
                _ticksToSlip += samples;
                break;
            case LoopbackFaultKind.Underflow:
                _underflows++;
                _droppedSamples += samples;
                Interrupt(samples);
                break;
            case LoopbackFaultKind.Gap:
                Interrupt(samples);
                break;
            case LoopbackFaultKind.Mute:
                _mute = true;
                break;
            case LoopbackFaultKind.LateBurst:
                _lateBursts++;
                _droppedSamples += samples;
                _samplesToDiscard += samples;
                break;
            case LoopbackFaultKind.Unplug:
                _samplesToDiscard = long.MaxValue / 2;
                Leave(
                    $"The loopback board of {Station.Title()} was unplugged, as a fault in the profile asks. " +
                    "Start the station again to plug it back in.");
                break;
        }
    }

    /// <summary>
    /// Call when lock-step has stood still for long. A station with two boards writes a little faster than it reads,
    /// and after hours has filled both of its buffers. A board would then overflow, and so does this one.
    /// </summary>
    public void BreakJam()
    {
        if (!Info.SharedClock && !HasRoomForBlock && Transmit.Written - Transmit.Taken == Transmit.Capacity)
        {
            Strike(LoopbackFaultKind.Overflow, Info.LeadSamples);
            _surplusSamples += Info.LeadSamples;
        }
        else if (_surplusSamples > 0 && Receive.Count == 0 && !CanSend(RoomForBlock))
        {
            // The station has gone back to its plain lead.
            _surplusSamples = 0;
            KeepLead();
        }
    }

    private static int Spend(ref long budget, int most)
    {
        int spent = (int)Math.Min(budget, most);
        budget -= spent;
        return spent;
    }

    // Time stamps keep later samples in their places. Without them, all that follows a silence leaves late.
    private void Interrupt(int ticks) => (Info.SharedClock ? ref _samplesToDiscard : ref _silentTicks) += ticks;

    private void Lose(int ticks)
    {
        _droppedSamples += Spent ? 0 : ticks;
        _nextSample += Info.SharedClock ? ticks : 0;
        _afterUnknownGap |= ticks > 0 && !Info.SharedClock;
    }

    // Samples that the station never counted, and a fast transmit clock, eat into its lead, and a board would run dry
    // in the end. Doing so at half the lead keeps that moment independent of the threads' timing.
    private void KeepLead()
    {
        long sentBeyondReceived = Transmit.Taken - _silentTicks - _nextSample - _surplusSamples;
        long eaten = Info.SharedClock ? _slippedTicks : Info.Paced ? 0 : sentBeyondReceived;
        if (eaten > Info.LeadSamples / 2 && !Spent)
        {
            _underflows++;
            _droppedSamples += eaten;
            _silentTicks += eaten;
            _slippedTicks = 0;
        }
    }

    // A station cannot write past its lead until it has seen the far side of a gap, so lock-step must not wait for
    // that.
    private void MarkUnreachable()
    {
        if (Info.SharedClock && !Info.Paced)
        {
            long surelyWritten = _nextSample + Info.LeadSamples - _unansweredTicks;
            long from = Transmit.Taken < _unreachable.Until ? _unreachable.From : surelyWritten;
            _unreachable = (from, _nextSample + _ticksToOverflow + _slippedTicks + _ticksToSlip + _unansweredTicks);
        }
    }
}
