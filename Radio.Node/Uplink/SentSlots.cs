using Radio.Dsp;
using Radio.Link.Plans;
using Radio.Link.Schemes;

namespace Radio.Node.Uplink;

/// <summary>The messages that a node has sent and may still have to cancel from what it receives.</summary>
internal sealed class SentSlots(int cells)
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
        SentSlot sent = _spare.TryPop(out SentSlot? spare) ? spare : new SentSlot { LowerCells = _inOrder.Count < MostSlotsWithCells ? new Cells(cells) : null };
        (sent.Slot, sent.Plan, sent.Seeds, sent.DirectMessageIsWhole, NewestSlot) = (slot, plan, seeds, false, slot);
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
