using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Node.Uplink;

/// <summary>The messages that a node has sent and may still have to cancel from what it receives.</summary>
internal sealed class SentSlots(FrameLayout layout, Station own)
{
    // Two seconds of round trip at 20 MS/s.
    private const int MostSlots = 2048;

    // 4 MB of cells, which covers the round trip unless the boards buffer a lot.
    private const int MostSlotsWithCells = 32;

    private readonly Queue<SentSlot> _inOrder = new();
    private readonly Dictionary<long, SentSlot> _bySlot = [];
    private readonly Stack<SentSlot> _spare = new();

    public long NewestSlot { get; private set; } = -1;

    /// <summary>Makes room for the message of a slot after <see cref="NewestSlot"/>.</summary>
    public SentSlot Add(long slot, LinkPlan plan, SlotSeeds seeds)
    {
        ReleaseThrough(slot - MostSlots);
        SentSlot sent = _spare.TryPop(out SentSlot? spare) ? spare : new SentSlot(own, _inOrder.Count < MostSlotsWithCells ? layout.NewDataGrid() : null);
        sent.Reset(slot, plan, seeds);
        NewestSlot = slot;
        _inOrder.Enqueue(sent);
        _bySlot.Add(slot, sent);
        return sent;
    }

    public SentSlot? Find(long slot) => _bySlot.GetValueOrDefault(slot);

    public void ReleaseThrough(long slot)
    {
        while (_inOrder.TryPeek(out SentSlot? oldest) && oldest.Slot <= slot)
        {
            _bySlot.Remove(oldest.Slot);
            _spare.Push(_inOrder.Dequeue());
        }
    }
}
