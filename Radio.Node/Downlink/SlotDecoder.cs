using Radio.Devices.SigMF;
using Radio.Hosting.Streaming;
using Radio.Link.Control;
using Radio.Link.Delivery;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Node.Uplink;
using Radio.Schemes.Backward;
using Radio.Theory;

namespace Radio.Node.Downlink;

/// <summary>
/// Recovers the peer's messages and hands their blocks to the ARQ receiver. Under block-Markov transmission (section V)
/// a frame waits until the slot that interfered with it over the direct link has been decoded and cancelled.
/// </summary>
internal sealed class SlotDecoder(StationRuntime runtime, Station own, StationCodecs codecs, SentSlots sent, ArqReceiver receiver, TrafficLedger ledger)
{
    // A silent slot frees a whole chain of frames. Working it off gradually keeps a real-time station from stalling.
    private const int MostDecodesPerFrame = 2;

    private readonly byte[] _message = new byte[LinkPlan.LargestMessageBytes];
    private readonly BackwardDecoder _backward = new(codecs);
    private readonly Stack<Reception> _spare = new();
    private long _heardSlot = -1;

    /// <summary>Nothing more will come of this slot or any before it.</summary>
    public long SettledSlot => (_backward.OldestSlot - 1) ?? _heardSlot;

    public LossReport Losses { get; private set; }

    public void Clear() => _backward.Clear(_spare);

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
        if (concurrent?.Plan.Nodes[own.Peer()].Bytes > 0 && concurrent.Plan.Parameters.IsHeardDirectly(own.Peer()) && runtime.HasTimeToDecode())
        {
            Reception frame = Capture(downlink, header, concurrent, concurrentSlot);
            BlockFailures failures = frame.Plan.Parameters.RecoverDirect(codecs, frame, carried);
            bool chainIntact = carried is null || frame.Plan.GroupSlots == 0 || carried.DirectMessageIsWhole;
            concurrent.DirectMessageIsWhole = Account(frame, concurrent.DirectMessage, failures, countLosses: chainIntact);
            _spare.Push(frame);
        }

        if (carried?.Plan.Nodes[own.Peer()].Bytes > 0 && !carried.Plan.Parameters.IsHeardDirectly(own.Peer()))
        {
            bool interfered = carried.Plan.GroupSlots > 0 && concurrent?.Plan.Nodes[own.Peer()].Bytes > 0;
            _backward.Add(Capture(downlink, header, carried, concurrentSlot), interfered);
        }

        for (int decodes = 0; decodes < MostDecodesPerFrame && _backward.TakeReady(_heardSlot) is (Reception ready, bool clean); decodes++)
        {
            Decode(ready, clean);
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

    private void Decode(Reception frame, bool clean)
    {
        if (runtime.HasTimeToDecode())
        {
            BlockFailures failures = frame.Plan.Parameters.Recover(codecs, frame, _message);
            bool whole = Account(frame, _message, failures, countLosses: clean);
            if (!failures.InBroadcast)
            {
                _backward.Cancel(frame.Sent, _message, whole);
            }
        }

        _spare.Push(frame);
    }

    /// <returns>Whether every block verified.</returns>
    private bool Account(Reception frame, byte[] message, BlockFailures failures, bool countLosses)
    {
        NodeLayers sender = frame.Plan.Nodes[own.Peer()];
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
