using Radio.Devices;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes.Amplify;

namespace Radio.Link.Schemes.Direct;

/// <summary>
/// A strong direct link (section V): the nodes decode each other, and the relay only keeps time and passes
/// acknowledgements. Where just one direction is strong, the relay amplifies for the other.
/// </summary>
internal sealed class DirectScheme : Scheme
{
    public static DirectScheme Instance { get; } = new();

    public override SchemeChoice Choice => SchemeChoice.Direct;

    public override string Name => "direct";

    /// <summary>Decodes the peer's signal from the frame in which it arrives, with the relay's as noise.</summary>
    public static BlockFailures RecoverDirect(Workbench bench, Reception reception, Span<byte> peerMessage) => new(0, bench
        .Against(reception.Noise).And(reception.Downlink, MathF.Sqrt(reception.Plan.Amplifier.Power))
        .Decode(reception.Plan.Nodes[reception.Peer].Lower, reception.Sent.Seeds.Lower(reception.Peer), reception.Direct, reception.Cells, peerMessage, "received"));

    /// <summary>The first design leaves the relay out altogether.</summary>
    public override IEnumerable<Design> Designs(Network network, Objective objective) => !network.Measured.InBand || network.BlockMarkov ? [] :
    [
        new Design(network, Rates, () => Realise(network)),
        AmplifyModel.Best(network, objective, Station.A),
        AmplifyModel.Best(network, objective, Station.B),
    ];

    public override bool IsConsistent(LinkPlan plan, int cells) => plan.GroupSlots == 0 && (plan.Nodes is { A.Direct: true, B.Direct: true }
        ? plan.Nodes.A.Upper.IsEmpty && plan.Nodes.B.Upper.IsEmpty && plan.Amplifier.Power == 0
        : AmplifyScheme.Instance.IsConsistent(plan, cells));

    public override bool Forward(Workbench bench, UplinkSlot slot, DownlinkFrame frame) =>
        slot.Plan.Amplifier.Power == 0 || AmplifyScheme.Instance.Forward(bench, slot, frame);

    public override BlockFailures Recover(Workbench bench, Reception reception, Span<byte> peerMessage) =>
        AmplifyScheme.Instance.Recover(bench, reception, peerMessage);

    private static PerNode<double> Rates(Network network) => new(Rate(network, Station.A), Rate(network, Station.B));

    private static double Rate(Network network, Station sender) => network.Bits(network.Direct(sender, 1, 0) / network.EndToEndMargin(sender.Peer()));

    private static LinkPlan Realise(Network network) => new()
    {
        Scheme = Instance,
        Nodes = new(
            new NodePlan { Lower = network.Layer(Rate(network, Station.A), 1), Direct = true },
            new NodePlan { Lower = network.Layer(Rate(network, Station.B), 1), Direct = true }),
    };
}
