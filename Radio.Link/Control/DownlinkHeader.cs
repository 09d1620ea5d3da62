using Radio.Dsp.Bits;
using Radio.Theory;

namespace Radio.Link.Control;

/// <summary>The relay's header.</summary>
internal readonly record struct DownlinkHeader
{
    public int Epoch { get; init; }

    /// <summary>This frame's number. On one frequency it is also the slot that is on the air at the same time.</summary>
    public long Frame { get; init; }

    /// <summary>The uplink slot that this frame carries, or has nothing from. No earlier one will follow.</summary>
    public long Slot { get; init; }

    /// <summary>The plan under which that slot is carried; 0 if it is not.</summary>
    public int PlanId { get; init; }

    /// <summary>Under amplify-and-forward, each node's amplitude in the data cells against its forwarded pilots.</summary>
    public PerNode<float> ForwardedGain { get; init; }

    public PerNode<NodeNotice> Nodes { get; init; }

    public PlanFragment Fragment { get; init; }

    public static DownlinkHeader? Read(Span<byte> bytes)
    {
        BitStream bits = BitStream.Reader(bytes);
        return default(DownlinkHeader).Transfer(ref bits);
    }

    public void Write(Span<byte> bytes)
    {
        BitStream bits = BitStream.Writer(bytes);
        Transfer(ref bits);
    }

    private DownlinkHeader? Transfer(ref BitStream bits)
    {
        if (bits.Unsigned(AirInterface.Newest.Version, 4) != AirInterface.Newest.Version)
        {
            return null;
        }

        long slot = Counters.Unwrap(bits.Unsigned(Slot, Counters.SlotBits), Counters.SlotBits, Slot);
        return new()
        {
            Slot = slot,
            Epoch = bits.Unsigned(Epoch, Counters.RelayEpochBits),
            Frame = bits.Unsigned(Frame, Counters.SlotBits),
            PlanId = bits.Unsigned(PlanId, 8),
            ForwardedGain = new(bits.Half(ForwardedGain.A), bits.Half(ForwardedGain.B)),
            Nodes = new(Nodes.A.Transfer(ref bits, slot), Nodes.B.Transfer(ref bits, slot)),
            Fragment = Fragment.Transfer(ref bits),
        };
    }
}

/// <summary>What the relay says about one node.</summary>
/// <param name="Epoch">The node that it last heard in this role; 0 for none.</param>
/// <param name="Locked">That node's frames arrive in their slots.</param>
/// <param name="Arrival">For the node itself.</param>
/// <param name="Acknowledgement">From that node, for its peer.</param>
internal readonly record struct NodeNotice(int Epoch, bool Locked, ArrivalReport Arrival, Acknowledgement Acknowledgement)
{
    public NodeNotice Transfer(ref BitStream bits, long headerSlot) =>
        new(bits.Unsigned(Epoch, Counters.NodeEpochBits), bits.Flag(Locked), Arrival.Transfer(ref bits, headerSlot), Acknowledgement.Transfer(ref bits));
}
