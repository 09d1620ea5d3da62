using Radio.Dsp;
using Radio.Dsp.Bits;
using Radio.Dsp.Quantisation;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Superposition;

/// <summary>
/// Superposition with quantise-and-forward (sections IV-B and IV-C-2). The strong node sends two layers. The relay
/// decodes the upper one and quantises what is left, and each node takes its own signal out of that.
/// </summary>
internal sealed class SuperpositionScheme : Scheme
{
    /// <summary>The quantiser works down to about this rate.</summary>
    public const double LeastCommonBits = 0.35;

    public static SuperpositionScheme Instance { get; } = new();

    public override Gains ExampleGains => new(30, 15, 20, 30);

    public override string Name => "superposition";

    public override IEnumerable<Design> Designs(Network network, Objective objective) =>
        [SuperpositionModel.Best(network, objective, Station.A), SuperpositionModel.Best(network, objective, Station.B)];

    public override bool IsConsistent(LinkPlan plan, int cells) =>
        plan.Nodes[plan.Strong.Peer()].Upper.IsEmpty
        && plan.Broadcast.CommonBytes + plan.Nodes[plan.Strong].Upper.Bytes <= plan.Broadcast.Bytes
        && (!HasLowerLayers(plan) || plan.Broadcast.CommonBytes >= 0.9 * LeastCommonBits * cells / 8);

    public override bool Forward(Workbench bench, UplinkSlot slot, DownlinkFrame frame)
    {
        (LinkPlan plan, Station strong, Station weak) = (slot.Plan, slot.Plan.Strong, slot.Plan.Strong.Peer());
        Layer upper = plan.Nodes[strong].Upper;
        Span<byte> decoded = Broadcast.Extra(bench, plan);

        // (13): decode the upper layer with both lower layers as noise, and subtract it.
        bench.Against(slot.Noise).And(slot.Uplinks[strong].Channel, plan.Nodes[strong].Lower.Amplitude).And(slot.Uplinks[weak].Channel, plan.Nodes[weak].Lower.Amplitude);
        if (bench.Decode(upper, slot.Seeds.Upper(strong), slot.Uplinks[strong].Channel, slot.Cells, decoded, "received") != 0)
        {
            return false;
        }

        bench.Cancel(upper, slot.Seeds.Upper(strong), decoded, slot.Uplinks[strong].Channel, slot.Cells);
        Span<byte> common = Broadcast.Common(bench, plan);
        common.Clear();
        if (HasLowerLayers(plan))
        {
            Quantise(bench, slot, common);
        }

        // The indices are the strong layer, x_R(2), and the decoded message the weak one, x_R(1).
        Broadcast.Send(bench, slot, upper.Bytes, frame);
        return true;
    }

    public override BlockFailures Recover(Workbench bench, Reception reception, Span<byte> peerMessage)
    {
        (Station own, Station peer, LinkPlan plan, SlotSeeds seeds) = (reception.Own, reception.Peer, reception.Plan, reception.Sent.Seeds);
        (NodePlan mine, NodePlan theirs) = (plan.Nodes[own], plan.Nodes[peer]);

        // (14): the strong node cancels the weak layer, which it wrote. The weak node decodes both in turn.
        (bool common, bool extra) = own == plan.Strong
            ? (Broadcast.ReceiveCommon(bench, reception, reception.Sent.Message.AsSpan(0, mine.Upper.Bytes)), true)
            : Broadcast.ReceiveAll(bench, reception);
        Broadcast.Extra(bench, plan)[..theirs.Upper.Bytes].CopyTo(peerMessage);
        if (!common || (!theirs.Lower.IsEmpty && !Rebuild(bench, Broadcast.Common(bench, plan), reception.Cells)))
        {
            return BlockFailures.Broadcast;
        }

        // (15) and (16): subtract the node's own lower layer from the rebuilt signal, and decode the peer's.
        bench.CancelOwn(reception.Sent, own, bench.Channels[own], reception.Cells);
        ulong failed = bench.Against(1).Decode(theirs.Lower, seeds.Lower(peer), bench.Channels[peer], reception.Cells, peerMessage[theirs.Upper.Bytes..], "own signal removed");
        return new(extra ? 0 : ulong.MaxValue, failed, InBroadcast: !extra);
    }

    private static bool HasLowerLayers(LinkPlan plan) => !plan.Nodes.A.Lower.IsEmpty || !plan.Nodes.B.Lower.IsEmpty;

    /// <summary>The common part is the relay's view of both uplinks, and then as fine a quantisation as still fits.</summary>
    private static void Quantise(Workbench bench, UplinkSlot slot, Span<byte> common)
    {
        float power = CellMath.MeanPower(slot.Cells), scale = 1 / MathF.Sqrt(power + 1e-30f);
        CellMath.Scale(slot.Cells, new(scale, 0), slot.Cells);
        bench.Show("upper layer removed", slot.Cells);

        float noiseShare = (slot.Noise / power) + MathF.Pow(2, -8f * common.Length / slot.Cells.Length);
        BitStream views = BitStream.Writer(common);
        foreach (Station node in Stations.Nodes)
        {
            UplinkView.Write(ref views, slot.Uplinks[node], scale, slot.Plan.Nodes[node].Lower.Amplitude, noiseShare);
        }

        if (views.BytesUsed < common.Length / 2)
        {
            Spreading.Apply(slot.Cells);
            bench.Quantiser.Encode(slot.Cells, common[views.BytesUsed..]);
        }
    }

    private static bool Rebuild(Workbench bench, Span<byte> common, Cells quantised)
    {
        BitStream views = BitStream.Reader(common);
        foreach (Station node in Stations.Nodes)
        {
            UplinkView.Read(ref views, bench, bench.Channels[node]);
        }

        bool rebuilt = views.BytesUsed < common.Length / 2 && bench.Quantiser.Decode(common[views.BytesUsed..], quantised);
        Spreading.Apply(quantised);
        return rebuilt;
    }
}
