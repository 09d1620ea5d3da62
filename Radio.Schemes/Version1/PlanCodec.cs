using Radio.Dsp.Bits;
using Radio.Dsp.Lattice;
using Radio.Dsp.Modulation;
using Radio.Link.Control;
using Radio.Link.Delivery;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Version1;

/// <summary>A plan on the air. All three stations, the relay too, work from the plan as it reads back.</summary>
internal static class PlanCodec
{
    public const int LargestBytes = PlanFragment.LargestCount * PlanFragment.Bytes;

    /// <summary>The plan's bytes, padded to whole fragments.</summary>
    public static byte[] Write(LinkPlan plan)
    {
        Span<byte> bytes = stackalloc byte[LargestBytes];
        BitStream bits = BitStream.Writer(bytes);
        Transfer(ref bits, plan);
        return bytes[..((bits.BytesUsed + PlanFragment.Bytes - 1) / PlanFragment.Bytes * PlanFragment.Bytes)].ToArray();
    }

    /// <summary>The plan, or null if the bytes describe none that this frame layout can carry.</summary>
    public static LinkPlan? Read(int id, Span<byte> bytes, FrameLayout layout)
    {
        BitStream bits = BitStream.Reader(bytes);
        LinkPlan? plan = Transfer(ref bits, new LinkPlan { Scheme = SchemeRegistry.All[0] });
        return plan is not null && !bits.Overrun && Fits(plan, layout) ? plan with { Id = id } : null;
    }

    private static LinkPlan? Transfer(ref BitStream bits, LinkPlan plan)
    {
        int scheme = bits.Unsigned(SchemeRegistry.All.IndexOf(plan.Scheme), 4);
        return scheme >= SchemeRegistry.All.Length ? null : new LinkPlan
        {
            Scheme = SchemeRegistry.All[scheme],
            StartSlot = bits.Unsigned(plan.StartSlot, Counters.SlotBits),
            Strong = (Station)bits.Unsigned((int)plan.Strong, 1),
            FirstDecoded = (Station)bits.Unsigned((int)plan.FirstDecoded, 1),
            GroupSlots = bits.Unsigned(plan.GroupSlots, 7),
            Nodes = new(Transfer(ref bits, plan.Nodes.A), Transfer(ref bits, plan.Nodes.B)),
            Lattice = bits.Flag(plan.Lattice.HasValue) ? Transfer(ref bits, plan.Lattice.GetValueOrDefault()) : null,
            Broadcast = new(
                Transfer(ref bits, plan.Broadcast.StrongLayer), Transfer(ref bits, plan.Broadcast.WeakLayer), bits.Unsigned(plan.Broadcast.CommonBytes, 16)),
            Amplifier = (bits.Half(plan.Amplifier.Power), bits.Half(plan.Amplifier.Noise)),
            MeasuredGains = Transfer(ref bits, plan.MeasuredGains),
        };
    }

    private static NodePlan Transfer(ref BitStream bits, NodePlan node) => new()
    {
        Upper = Transfer(ref bits, node.Upper),
        Lower = Transfer(ref bits, node.Lower),
        Direct = bits.Flag(node.Direct),
        Precoder = Precoder.Transfer(ref bits, node.Precoder),
        Budget = new RateBudget(
            TransferRate(ref bits, node.Budget.IdealScheme), TransferRate(ref bits, node.Budget.RealCodes), TransferRate(ref bits, node.Budget.RealQuantiser), 0, 0),
    };

    private static Layer Transfer(ref BitStream bits, Layer layer) => !bits.Flag(!layer.IsEmpty) ? default : new(
        new LayerFormat(
            bits.Unsigned(layer.Format.BitsPerCell, 4), bits.Unsigned(layer.Format.Blocks, 6), bits.Unsigned(layer.Format.BlockBytes, 15), bits.Unsigned(layer.Format.Shaping, 3)),
        bits.Half(layer.Amplitude));

    private static LatticeFormat Transfer(ref BitStream bits, LatticeFormat format) =>
        new(bits.Unsigned(format.CodeStep, 6), bits.Unsigned(format.WeakSixteenths, 13), bits.Unsigned(format.StrongSixteenths, 13), bits.Flag(format.Joint), bits.Flag(format.Shaped));

    private static Gains Transfer(ref BitStream bits, Gains gains)
    {
        Gains relayed = new(
            HeardLevels.TransferDb(ref bits, gains.H1Db),
            HeardLevels.TransferDb(ref bits, gains.H2Db),
            HeardLevels.TransferDb(ref bits, gains.H3Db),
            HeardLevels.TransferDb(ref bits, gains.H4Db));
        return bits.Flag(gains.HasDirectLink)
            ? relayed with { H5Db = HeardLevels.TransferDb(ref bits, gains.H5Db ?? 0), H6Db = HeardLevels.TransferDb(ref bits, gains.H6Db ?? 0) }
            : relayed;
    }

    private static double TransferRate(ref BitStream bits, double bitsPerCell) => bits.Fixed(bitsPerCell, 1.0 / 256, 14);

    private static bool Fits(LinkPlan plan, FrameLayout layout)
    {
        foreach (Station node in Stations.Nodes)
        {
            NodePlan sent = plan.Nodes[node];
            if (!Fits(sent.Upper, layout) || !(plan.Lattice.HasValue || Fits(sent.Lower, layout))
                || sent.Bytes > LinkPlan.LargestMessageBytes || (sent.Direct && !layout.InBand))
            {
                return false;
            }
        }

        return Fits(plan.Broadcast.StrongLayer, layout) && Fits(plan.Broadcast.WeakLayer, layout)
            && plan.Broadcast.CommonBytes <= plan.Broadcast.StrongLayer.Bytes
            && (plan.GroupSlots == 0 || layout.InBand)
            && plan.Lattice.HasValue == plan.Scheme.UsesLattice
            && plan.Scheme.IsConsistent(plan, layout.DataCells);
    }

    private static bool Fits(Layer layer, FrameLayout layout) => layer == default
        || (layer.Format.BlockBytes >= BlockHeader.SmallestBlockBytes && layer.Amplitude is > 0 and <= 1 && layer.Format.Fits(layout.DataCells));
}
