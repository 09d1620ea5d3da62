using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Loopback.Physics;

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

    private readonly Action wakeMedium;
    private volatile bool started;
    private volatile bool left;

    // Transmit side: ticks of silence before the next sample, samples to throw away, and a stretch that cannot be on time.
    private long silentTicks;
    private long samplesToDiscard;
    private (long From, long Until) unreachable;

    // Receive side: ticks before sample zero, ticks to lose with and without a report, and the next sample's number.
    private long ticksBeforeStart;
    private long ticksToOverflow;
    private long ticksToSlip;
    private long nextSample;
    private long slippedTicks;
    private bool afterUnknownGap;
    private bool overflowing;

    // How far a jam has shown the station to be writing beyond its lead.
    private long surplusSamples;

    private long overflows;
    private long underflows;
    private long lateBursts;
    private long droppedSamples;

    /// <param name="settings">The whole channel.</param>
    /// <param name="station">Who is attached.</param>
    /// <param name="startTicks">How long after the port begins its counters start.</param>
    /// <param name="wakeMedium">Tells the medium that it may be able to go on.</param>
    public Port(MediumSettings settings, Station station, int startTicks, Action wakeMedium)
    {
        (Station, Info, this.wakeMedium) = (station, settings.InfoFor(station), wakeMedium);
        LoopbackStation boards = settings.Bench[station];
        int transmitSamples = boards.TwoBoards ? settings.Samples(boards.Transmit.BufferSeconds) : 0;
        int receiveSamples = Math.Max(settings.Samples(boards.Receive.BufferSeconds), 2 * UnansweredSamples);
        if (!Info.Paced)
        {
            receiveSamples = Math.Max(boards.TwoBoards ? receiveSamples : 0, SmallestQueueSamples);
        }

        Transmit = new TransmitQueue(Math.Max(Math.Max(transmitSamples, 2 * Info.LeadSamples), SmallestQueueSamples), wakeMedium);
        Receive = new ReceiveQueue(receiveSamples, wakeMedium);
        ticksBeforeStart = startTicks;
        silentTicks = startTicks + (boards.TwoBoards ? boards.Transmit.LatencySamples : 0);
        started = !Info.Paced;
    }

    public Station Station { get; }

    public RadioInfo Info { get; }

    public TransmitQueue Transmit { get; }

    public ReceiveQueue Receive { get; }

    /// <summary>The connection to a station in another process.</summary>
    public IPortTransport? Transport { get; set; }

    /// <summary>In real time a port stays out of the air until its station first reads or writes.</summary>
    public bool Started => started;

    /// <summary>The station has gone. What it wrote before still goes out.</summary>
    public bool Left => left;

    /// <summary>It has gone and has nothing left to send. Until then faults strike it, whenever its thread left.</summary>
    public bool Spent => left && Transmit.Taken >= Transmit.Written;

    /// <summary>In lock-step a write is late only through a fault, which is counted when it strikes.</summary>
    public RadioCounters Counters => new(
        overflows,
        underflows,
        lateBursts + (Info.Paced ? Transmit.LateBursts : 0),
        Volatile.Read(ref droppedSamples) + (Info.Paced ? Transmit.LateSamples : 0),
        ClippedSamples: 0);

    public bool HasRoomForBlock => left || ticksToOverflow >= RoomForBlock || Receive.Capacity - Receive.Count >= RoomForBlock;

    public void Start()
    {
        if (!started)
        {
            started = true;
            wakeMedium();
        }
    }

    public void Leave(string reason)
    {
        Transmit.Close(reason);
        Receive.Close(reason);
        left = true;
        wakeMedium();
    }

    /// <summary>Lines the two counters up, given that the transmitter has run ahead of the receiver.</summary>
    public void Begin(int transmitterAheadTicks) => ticksBeforeStart += transmitterAheadTicks;

    /// <summary>Whether the station has written all that the next ticks of its transmitter need.</summary>
    public bool CanSend(int ticks)
    {
        long end = Transmit.Taken + ticks - silentTicks;
        return left || ticks <= silentTicks || Transmit.Written >= (end <= unreachable.Until ? Math.Min(end, unreachable.From) : end);
    }

    public void Send(Span<Complex32> ticks)
    {
        if (Info.Paced && !Info.SharedClock && !CanSend(ticks.Length))
        {
            Strike(LoopbackFaultKind.Underflow, Math.Max(Info.LeadSamples / 2, ticks.Length));
        }

        int silent = Spend(ref silentTicks, ticks.Length);
        ticks[..silent].Clear();
        Span<Complex32> samples = ticks[silent..];
        long first = Transmit.Taken;
        Transmit.Take(samples);
        samples[..Spend(ref samplesToDiscard, samples.Length)].Clear();
        if (first < unreachable.Until)
        {
            int from = (int)Math.Clamp(unreachable.From - first, 0, samples.Length);
            int until = (int)Math.Clamp(unreachable.Until - first, from, samples.Length);
            samples[from..until].Clear();
            droppedSamples += until - from;
            lateBursts += until > from && first <= unreachable.From ? 1 : 0;
        }
    }

    public void Deliver(ReadOnlySpan<Complex32> ticks)
    {
        bool full = !HasRoomForBlock;
        ticks = ticks[Spend(ref ticksBeforeStart, ticks.Length)..];
        int slipped = Spend(ref ticksToSlip, ticks.Length);
        slippedTicks += slipped;
        ticks = ticks[slipped..];
        int lost = Spend(ref ticksToOverflow, ticks.Length);
        overflows += full && !overflowing ? 1 : 0;
        overflowing = full;
        Lose(full ? ticks.Length : lost);
        if (!full && lost < ticks.Length)
        {
            if (!left)
            {
                Receive.Add(ticks[lost..], nextSample, afterUnknownGap, Counters);
            }

            nextSample += ticks.Length - lost;
            afterUnknownGap = false;
        }

        KeepLead();
    }

    public void Strike(LoopbackFaultKind fault, int samples)
    {
        switch (fault)
        {
            case LoopbackFaultKind.Overflow:
                overflows++;
                ticksToOverflow += samples;
                MarkUnreachable();
                break;
            case LoopbackFaultKind.Slip:
                ticksToSlip += samples;
                break;
            case LoopbackFaultKind.Underflow:
                underflows++;
                droppedSamples += samples;
                (Info.SharedClock ? ref samplesToDiscard : ref silentTicks) += samples;
                break;
            case LoopbackFaultKind.LateBurst:
                lateBursts++;
                droppedSamples += samples;
                samplesToDiscard += samples;
                break;
            case LoopbackFaultKind.Unplug:
                samplesToDiscard = long.MaxValue / 2;
                Leave($"The loopback board of {Station.Title()} was unplugged, as a fault in the profile asks. Start the station again to plug it back in.");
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
            surplusSamples += Info.LeadSamples;
        }
        else if (surplusSamples > 0 && Receive.Count == 0 && !CanSend(RoomForBlock))
        {
            // The station has gone back to its plain lead.
            surplusSamples = 0;
            KeepLead();
        }
    }

    private static int Spend(ref long budget, int most)
    {
        int spent = (int)Math.Min(budget, most);
        budget -= spent;
        return spent;
    }

    private void Lose(int ticks)
    {
        droppedSamples += Spent ? 0 : ticks;
        nextSample += Info.SharedClock ? ticks : 0;
        afterUnknownGap |= ticks > 0 && !Info.SharedClock;
    }

    // Samples that the station never counted, and a fast transmit clock, eat into its lead, and a board would run dry
    // in the end. Doing so at half the lead keeps that moment independent of the threads' timing.
    private void KeepLead()
    {
        long eaten = Info.SharedClock ? slippedTicks : Info.Paced ? 0 : Transmit.Taken - silentTicks - nextSample - surplusSamples;
        if (eaten > Info.LeadSamples / 2 && !Spent)
        {
            underflows++;
            droppedSamples += eaten;
            silentTicks += eaten;
            slippedTicks = 0;
        }
    }

    // A station cannot write past its lead until it has seen the far side of a gap, so lock-step must not wait for that.
    private void MarkUnreachable()
    {
        if (Info.SharedClock && !Info.Paced)
        {
            long from = Transmit.Taken < unreachable.Until ? unreachable.From : nextSample + Info.LeadSamples - UnansweredSamples;
            unreachable = (from, nextSample + ticksToOverflow + slippedTicks + ticksToSlip + UnansweredSamples);
        }
    }
}
