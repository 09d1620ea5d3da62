using Radio.Dsp.Lattice;
using Radio.Dsp.Modulation;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Link.Plans;

/// <summary>A coded signal and its amplitude, where 1 is the sender's full power.</summary>
internal readonly record struct Layer(LayerFormat Format, float Amplitude)
{
    public int Bytes => Format.Bytes;

    public bool IsEmpty => Bytes == 0;

    public float Power => Amplitude * Amplitude;
}

/// <summary>What one node sends in a slot. Its message is the upper layer's blocks and then the lower layer's.</summary>
internal readonly record struct NodePlan
{
    /// <summary>The layer that the relay decodes before anything else, x(1) in (10).</summary>
    public Layer Upper { get; init; }

    /// <summary>x(2) in (10). Under a lattice its format gives only the blocks, and its amplitude is the grid's spacing.</summary>
    public Layer Lower { get; init; }

    /// <summary>The peer takes it from the direct link, not from the relay.</summary>
    public bool Direct { get; init; }

    public Precoder? Precoder { get; init; }

    public RateBudget Budget { get; init; }

    public int Bytes => Upper.Bytes + Lower.Bytes;

    public int Blocks => Upper.Format.Blocks + Lower.Format.Blocks;

    /// <summary>Where a block lies in the message.</summary>
    public Range Block(int index)
    {
        bool upper = index < Upper.Format.Blocks;
        int size = (upper ? Upper : Lower).Format.BlockBytes;
        int start = upper ? index * size : Upper.Bytes + ((index - Upper.Format.Blocks) * size);
        return start..(start + size);
    }
}

/// <summary>
/// The relay's digital message: a common part that both nodes need, then an extra part that only the weak node
/// needs. The strong layer holds the start of it, the common part at least, and the weak layer the rest.
/// </summary>
/// <param name="StrongLayer">x_R(2) in the paper.</param>
/// <param name="WeakLayer">x_R(1) in the paper; may be empty.</param>
/// <param name="CommonBytes">Where the extra part starts.</param>
internal readonly record struct BroadcastPlan(Layer StrongLayer, Layer WeakLayer, int CommonBytes)
{
    public int Bytes => StrongLayer.Bytes + WeakLayer.Bytes;
}

/// <summary>Everything that the three stations agree on for a run of slots.</summary>
internal sealed record LinkPlan
{
    /// <summary>No message of a node or the relay is longer: two layers of 12 bits in every cell.</summary>
    public const int LargestMessageBytes = 48 * 1024;

    /// <summary>How many frames a node may have to hold for backward decoding.</summary>
    public const int MostWaitingSlots = 400;

    public required Scheme Scheme { get; init; }

    /// <summary>From 1 to 255.</summary>
    public int Id { get; init; }

    public long StartSlot { get; init; }

    /// <summary>The node with the longer message, whose remainder is the broadcast's extra part.</summary>
    public Station Strong { get; init; }

    /// <summary>Under decode-and-forward, the node that the relay decodes first.</summary>
    public Station FirstDecoded { get; init; }

    public PerNode<NodePlan> Nodes { get; init; }

    public LatticeFormat? Lattice { get; init; }

    public BroadcastPlan Broadcast { get; init; }

    /// <summary>Under amplify-and-forward, the relay's power, and how much of it is its own noise.</summary>
    public (float Power, float Noise) Amplifier { get; init; }

    /// <summary>Block-Markov transmission: one slot in this many is silent, and nodes decode backwards from it. 0 for none.</summary>
    public int GroupSlots { get; init; }

    /// <summary>The gains that the plan was made for.</summary>
    public Gains MeasuredGains { get; init; }

    public bool IsSilent(long slot) => GroupSlots > 0 && (ushort)slot % GroupSlots == 0;

    public LatticeSide Side(Station node) => node == Strong ? LatticeSide.Strong : LatticeSide.Weak;
}
