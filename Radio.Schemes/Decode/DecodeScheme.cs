using System.Numerics.Tensors;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Decode;

/// <summary>
/// Decode-and-forward: the relay decodes the nodes in turn and broadcasts the XOR of their messages, with what is
/// left of the longer one as the extra part.
/// </summary>
internal sealed class DecodeScheme : Scheme
{
    public static DecodeScheme Instance { get; } = new();

    public override Gains ExampleGains => new(30, 15, 20, 30);

    public override string Name => "decode";

    public override IEnumerable<Design> Designs(Network network, Objective objective) =>
    [
        DecodeModel.Best(network, objective, first: Station.A, strong: Station.A),
        DecodeModel.Best(network, objective, first: Station.A, strong: Station.B),
        DecodeModel.Best(network, objective, first: Station.B, strong: Station.A),
        DecodeModel.Best(network, objective, first: Station.B, strong: Station.B),
    ];

    public override bool IsConsistent(LinkPlan plan, int cells) =>
        plan.Nodes.A.Upper.IsEmpty && plan.Nodes.B.Upper.IsEmpty
        && plan.Broadcast.CommonBytes == plan.Nodes[plan.Strong.Peer()].Bytes
        && plan.Broadcast.CommonBytes <= plan.Nodes[plan.Strong].Bytes
        && plan.Nodes[plan.Strong].Bytes <= plan.Broadcast.Bytes;

    public override bool Forward(Workbench bench, UplinkSlot slot, DownlinkFrame frame)
    {
        (LinkPlan plan, Station first, Station second) = (slot.Plan, slot.Plan.FirstDecoded, slot.Plan.FirstDecoded.Peer());
        bench.Against(slot.Noise).And(slot.Uplinks[second].Channel, plan.Nodes[second].Lower.Amplitude);
        if (!Decode(bench, slot, first, "received"))
        {
            return false;
        }

        bench.Cancel(plan.Nodes[first].Lower, slot.Seeds.Lower(first), bench.Messages[first], slot.Uplinks[first].Channel, slot.Cells);
        if (!Decode(bench.Against(slot.Noise), slot, second, "upper layer removed"))
        {
            return false;
        }

        int longer = plan.Nodes[plan.Strong].Bytes;
        bench.Messages[plan.Strong].AsSpan(0, longer).CopyTo(bench.Broadcast);
        XorInto(Broadcast.Common(bench, plan), bench.Messages[plan.Strong.Peer()]);
        Broadcast.Send(bench, slot, longer - plan.Broadcast.CommonBytes, frame);
        return true;
    }

    public override BlockFailures Recover(Workbench bench, Reception reception, Span<byte> peerMessage)
    {
        LinkPlan plan = reception.Plan;
        bool received = reception.Own == plan.Strong
            ? Broadcast.ReceiveCommon(bench, reception, reception.Sent.Message.AsSpan(plan.Broadcast.CommonBytes..plan.Nodes[plan.Strong].Bytes))
            : Broadcast.ReceiveAll(bench, reception).Extra;
        XorInto(Broadcast.Common(bench, plan), reception.Sent.Message);
        bench.Broadcast.AsSpan(0, plan.Nodes[reception.Peer].Bytes).CopyTo(peerMessage);
        return received ? default : BlockFailures.Broadcast;
    }

    private static bool Decode(Workbench bench, UplinkSlot slot, Station node, string step) =>
        bench.Decode(slot.Plan.Nodes[node].Lower, slot.Seeds.Lower(node), slot.Uplinks[node].Channel, slot.Cells, bench.Messages[node], step) == 0;

    private static void XorInto(Span<byte> target, ReadOnlySpan<byte> other) => TensorPrimitives.Xor(target, other[..target.Length], target);
}
