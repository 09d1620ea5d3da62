using Radio.Dsp;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>What one node puts into one slot.</summary>
/// <param name="Sender">The node.</param>
/// <param name="Layers">The sizes and amplitudes of its layers.</param>
/// <param name="Seeds">The slot's seeds.</param>
/// <param name="Message">The upper layer's blocks and then the lower layer's.</param>
internal readonly record struct NodeTransmission(Station Sender, NodeLayers Layers, SlotSeeds Seeds, byte[] Message)
{
    /// <summary>Where to keep the lower layer at unit power, which spares encoding it again to cancel it.</summary>
    public Cells? KeptLower { get; init; }

    /// <summary>
    /// Increments for earlier slots, which take the lower layer's last cells. Only encoding reads them.
    /// </summary>
    public Cells IncrementCells { get; init; }

    public uint UpperSeed => Seeds.Upper(Sender);

    public uint LowerSeed => Seeds.Lower(Sender);

    public ReadOnlySpan<byte> UpperMessage => Message.AsSpan(0, Layers.Upper.Bytes);

    public ReadOnlySpan<byte> LowerMessage => Message.AsSpan(Layers.Upper.Bytes..Layers.Bytes);
}

/// <summary>The message that a node sent in one slot, kept until the relay's answer to it has come back.</summary>
internal sealed class SentSlot(Station own)
{
    private NodeLayers _layers;
    private Cells? _keptLower;

    public byte[] Message { get; } = new byte[LinkPlan.LargestMessageBytes];

    /// <summary>The peer's message in the same slot, where it came over the direct link.</summary>
    public byte[] DirectMessage => field ??= new byte[LinkPlan.LargestMessageBytes];

    public bool DirectMessageIsWhole { get; set; }

    public long Slot { get; private set; }

    public LinkPlan Plan { get; private set; } = null!;

    public SlotSeeds Seeds { get; private set; }

    public NodeTransmission Own => new(own, _layers, Seeds, Message) { KeptLower = _keptLower };

    /// <summary>From now on it keeps its lower layer's signal too.</summary>
    public void KeepSignal(FrameLayout layout) => _keptLower ??= layout.NewDataGrid();

    /// <summary>Starts on another slot, in which the node sends these layers.</summary>
    public void Reset(long slot, LinkPlan plan, SlotSeeds seeds, NodeLayers layers)
    {
        _layers = layers;
        Slot = slot;
        Plan = plan;
        Seeds = seeds;
        DirectMessageIsWhole = false;
    }

    /// <summary>What the peer sent in this slot, given its message.</summary>
    public NodeTransmission Peers(byte[] message) => new(own.Peer(), Plan.Nodes[own.Peer()], Seeds, message);
}
