using Radio.Devices.SigMF;
using Radio.Hosting.Streaming;
using Radio.Link.Control;
using Radio.Link.Delivery;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Node.Uplink;
using Radio.Schemes.Direct;
using Radio.Theory;

namespace Radio.Node.Downlink;

/// <summary>
/// Recovers the peer's messages and hands their blocks to the ARQ receiver. Under block-Markov transmission (section V)
/// a frame waits until the slot that interfered with it over the direct link has been decoded and cancelled.
/// </summary>
internal sealed class SlotDecoder(StationRuntime runtime, Station own, Workbench bench, SentSlots sent, ArqReceiver receiver, TrafficLedger ledger)
{
    // A silent slot frees a whole chain of frames. Working it off gradually keeps a real-time station from stalling.
    private const int MostDecodesPerFrame = 2;

    private readonly byte[] _message = new byte[LinkPlan.LargestMessageBytes];
    private readonly List<(Reception Frame, Interference State)> _waiting = [];
    private readonly Stack<Reception> _spare = new();
    private long _heardSlot = -1;

    private enum Interference
    {
        Unknown,
        Gone,

        /// <summary>The slot that caused it was lost, so this frame is all but lost too, through no fault of the plan.</summary>
        Stays,
    }

    /// <summary>Nothing more will come of this slot or any before it.</summary>
    public long SettledSlot => _waiting.Count > 0 ? _waiting[0].Frame.Sent.Slot - 1 : _heardSlot;

    public LossReport Losses { get; private set; }

    public void Clear()
    {
        _waiting.ForEach(waiting => _spare.Push(waiting.Frame));
        _waiting.Clear();
    }

    /// <param name="header">The frame's header.</param>
    /// <param name="slot">The slot that it carries, in full.</param>
    /// <param name="downlink">Holds the frame.</param>
    public void Take(DownlinkHeader header, long slot, DownlinkReceiver downlink)
    {
        bool isNew = slot > _heardSlot;
        _heardSlot = Math.Max(_heardSlot, slot);
        long concurrentSlot = Counters.Unwrap(header.Frame, Counters.SlotBits, slot);
        SentSlot? concurrent = runtime.Layout.InBand ? sent.Find(concurrentSlot) : null;
        SentSlot? carried = isNew && sent.Find(slot) is SentSlot ownSlot && ownSlot.Plan.Id == header.PlanId ? ownSlot : null;
        if (concurrent?.Plan.Nodes[own.Peer()] is { Direct: true, Bytes: > 0 } && runtime.HasTimeToDecode())
        {
            Reception frame = Capture(downlink, header, concurrent, concurrentSlot);
            BlockFailures failures = DirectScheme.RecoverDirect(bench, frame, carried);
            bool chainIntact = carried is null || frame.Plan.GroupSlots == 0 || carried.DirectMessageIsWhole;
            concurrent.DirectMessageIsWhole = Account(frame, concurrent.DirectMessage, failures, countLosses: chainIntact);
            _spare.Push(frame);
        }

        if (carried?.Plan.Nodes[own.Peer()] is { Direct: false, Bytes: > 0 })
        {
            bool interfered = carried.Plan.GroupSlots > 0 && concurrent?.Plan.Nodes[own.Peer()].Bytes > 0;
            _waiting.Add((Capture(downlink, header, carried, concurrentSlot), interfered ? Interference.Unknown : Interference.Gone));
        }

        for (int decodes = 0; decodes < MostDecodesPerFrame && NextReady() is int index; decodes++)
        {
            Decode(index);
        }

        ledger.Settle(SettledSlot);
        sent.ReleaseThrough(SettledSlot);
    }

    private Reception Capture(DownlinkReceiver downlink, DownlinkHeader header, SentSlot ownSlot, long concurrentSlot)
    {
        Reception frame = _spare.TryPop(out Reception? spare) ? spare : new Reception(runtime.Layout, own);
        (frame.Sent, frame.ForwardedGain, frame.ConcurrentSlot) = (ownSlot, header.ForwardedGain, concurrentSlot);
        downlink.CopyTo(frame);
        return frame;
    }

    private int? NextReady()
    {
        for (int index = 0; index < _waiting.Count; index++)
        {
            (Reception frame, Interference state) = _waiting[index];
            if (state == Interference.Unknown && (_waiting.Count > LinkPlan.MostWaitingSlots || (frame.ConcurrentSlot <= _heardSlot && !IsWaiting(frame.ConcurrentSlot, index))))
            {
                _waiting[index] = (frame, state = Interference.Stays);
            }

            if (state != Interference.Unknown)
            {
                return index;
            }
        }

        return null;
    }

    private bool IsWaiting(long slot, int fromIndex)
    {
        int index = fromIndex;
        while (index < _waiting.Count - 1 && _waiting[index].Frame.Sent.Slot < slot)
        {
            index++;
        }

        return _waiting[index].Frame.Sent.Slot == slot;
    }

    private void Decode(int index)
    {
        (Reception frame, Interference state) = _waiting[index];
        _waiting.RemoveAt(index);
        if (runtime.HasTimeToDecode())
        {
            BlockFailures failures = frame.Plan.Scheme.Recover(bench, frame, _message);
            bool whole = Account(frame, _message, failures, countLosses: state == Interference.Gone);
            if (!failures.InBroadcast)
            {
                CancelInEarlierFrame(frame.Sent, whole ? Interference.Gone : Interference.Stays);
            }
        }

        _spare.Push(frame);
    }

    /// <summary>Rebuilds what the peer sent in a slot, and subtracts it from the frame that arrived at that time.</summary>
    private void CancelInEarlierFrame(SentSlot decoded, Interference outcome)
    {
        for (int index = 0; index < _waiting.Count; index++)
        {
            if (_waiting[index] is (Reception earlier, Interference.Unknown) && earlier.ConcurrentSlot == decoded.Slot)
            {
                UplinkSignal.Encode(bench, decoded.Plan, decoded.Seeds, own.Peer(), _message, bench.Cells);
                earlier.Direct.Cancel(bench.Cells, 1, earlier.Cells);
                _waiting[index] = (earlier, outcome);
            }
        }
    }

    /// <returns>Whether every block verified.</returns>
    private bool Account(Reception frame, byte[] message, BlockFailures failures, bool countLosses)
    {
        NodePlan sender = frame.Plan.Nodes[own.Peer()];
        long furthest = receiver.FurthestOffset;
        int newBytes = 0, errors = 0, idleBytes = 0;
        bool useful = false;
        for (int index = 0; index < sender.Blocks; index++)
        {
            if (failures.Failed(sender, index))
            {
                errors++;
                continue;
            }

            ReadOnlySpan<byte> block = message.AsSpan(sender.Block(index));
            (int added, bool needed) = receiver.Accept(block);
            (newBytes, idleBytes, useful) = (newBytes + added, idleBytes + (needed ? 0 : block.Length), useful || needed);
        }

        ledger.Record(frame.Sent.Slot, new SlotOutcome(newBytes, sender.Blocks, errors, (double)idleBytes / sender.Bytes, useful, receiver.FurthestOffset > furthest));
        if (countLosses)
        {
            Losses = Losses.After(frame.Plan.Id, failures.InBroadcast, failures.InBroadcast ? 0 : (double)errors / sender.Blocks);
        }

        return errors == 0;
    }
}
