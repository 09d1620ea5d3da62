using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Schemes.Amplify;
using Radio.Theory;

namespace Radio.Schemes.Direct;

/// <summary>
/// A strong direct link (section V): the nodes decode each other, and the relay only keeps time and passes
/// acknowledgements. Where just one direction is strong, the relay amplifies for the other.
/// </summary>
internal sealed class DirectScheme : Scheme
{
    public static DirectScheme Instance { get; } = new();

    public override Gains ExampleGains => new(10, 10, 10, 10, 25, 25);

    public override bool NeedsDirectLink => true;

    public override string Name => "direct";

    /// <summary>
    /// Decodes the peer's signal from the frame in which it arrives. The relay's signal is noise, unless the plan has
    /// groups: it amplifies an earlier slot, of which the node then knows both halves, and all but the relay's noise is cancelled.
    /// </summary>
    /// <param name="bench">The node's codecs.</param>
    /// <param name="reception">The frame, with the slot that was on the air meanwhile.</param>
    /// <param name="amplified">The slot that the relay's signal holds, if any.</param>
    /// <returns>The failures. The message is left in the slot's <see cref="SentSlot.DirectMessage"/>.</returns>
    public static BlockFailures RecoverDirect(Workbench bench, Reception reception, SentSlot? amplified)
    {
        (Station own, Station peer, LinkPlan plan) = (reception.Own, reception.Peer, reception.Plan);
        float relayPower = plan.Amplifier.Power;
        if (plan.GroupSlots > 0 && amplified?.DirectMessageIsWhole == true && reception.ForwardedGain != default)
        {
            bench.CancelOwn(amplified, own, reception.Forwarded[own], reception.Cells, reception.ForwardedGain[own]);
            bench.Cancel(amplified.Plan.Nodes[peer].Lower, amplified.Seeds.Lower(peer), amplified.DirectMessage, reception.Forwarded[peer], reception.Cells, reception.ForwardedGain[peer]);
            relayPower = plan.Amplifier.Noise;
        }

        return new(0, bench
            .Against(reception.Noise).And(reception.Downlink, MathF.Sqrt(relayPower))
            .Decode(plan.Nodes[peer].Lower, reception.Sent.Seeds.Lower(peer), reception.Direct, reception.Cells, reception.Sent.DirectMessage, "received"));
    }

    /// <summary>Leaves the relay out altogether, which needs no groups.</summary>
    public static IEnumerable<Design> WithoutRelay(Network network) =>
        network.Measured.InBand && !network.BlockMarkov ? [new Design(network, Rates, () => Realise(network))] : [];

    public override IEnumerable<Design> Designs(Network network, Objective objective) => !network.Measured.InBand ? [] :
        [.. WithoutRelay(network), AmplifyModel.Best(network, objective, Station.A), AmplifyModel.Best(network, objective, Station.B)];

    public override bool IsConsistent(LinkPlan plan, int cells) => plan.Nodes is { A.Direct: true, B.Direct: true }
        ? plan.Nodes.A.Upper.IsEmpty && plan.Nodes.B.Upper.IsEmpty && plan.Amplifier.Power == 0
        : AmplifyScheme.Instance.IsConsistent(plan, cells);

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
