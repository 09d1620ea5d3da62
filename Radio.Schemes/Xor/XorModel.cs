using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Schemes.Xor;

/// <summary>The rates of XOR in three phases. Each is the least of what its uplink and the broadcast carry.</summary>
/// <param name="Strong">The node with the longer message.</param>
/// <param name="ExtraShare">How much of its possible rate lies beyond the other's.</param>
internal readonly record struct XorModel(Station Strong, double ExtraShare)
{
    // They find the broadcast's rate to a thousandth of a bit.
    private const int Halvings = 14;

    /// <summary>The lengths at which all three phases are full, for one mix of the two directions.</summary>
    public static Phases PhasesFor(Network network, PerNode<double> mix)
    {
        Station strong = mix.A >= mix.B ? Station.A : Station.B;
        BroadcastModel downlink = Downlink(network, strong);
        double common = mix[strong.Peer()], extra = mix[strong] - common;
        double fits = 0, overflows = downlink.ExtraAlone / mix[strong];
        for (int halving = 0; halving < Halvings; halving++)
        {
            double trial = (fits + overflows) / 2;
            bool carried = downlink.LargestCommon(trial * extra) >= trial * common;
            (fits, overflows) = carried ? (trial, overflows) : (fits, trial);
        }

        int[] lengths = PhaseChoices.Allot(
            network,
            PhaseChoices.Need(mix.A, new LoneUplink(network, Station.A).Bits),
            PhaseChoices.Need(mix.B, new LoneUplink(network, Station.B).Bits),
            PhaseChoices.Need(1, fits));
        return new(Airtime.InTurns(lengths[0], lengths[1]), new(lengths[2]));
    }

    public static Design Best(Network network, Objective objective, Station strong)
    {
        XorModel At(SearchPoint point) => new(strong, point.X);

        XorModel best = At(SearchPoint.Maximise(1, point => objective.Score(At(point).Rates(network))));
        return new Design(XorScheme.Instance, network, best.Rates, () => best.Realise(network));
    }

    private static BroadcastModel Downlink(Network network, Station strong) =>
        new(network, strong, relayPower: 1, powers: default, WeakLayerAtAuthor.Cancelled);

    private PerNode<double> Rates(Network network) => Downlink(network, Strong).Carries(
        new(new LoneUplink(network, Station.A).Bits, new LoneUplink(network, Station.B).Bits), ExtraShare);

    private XorPlan Realise(Network network)
    {
        PerNode<double> rates = Rates(network);
        NodeLayers Sent(Station node) => NodeLayers.One(new LoneUplink(network, node).Realise(rates[node]));
        PerNode<NodeLayers> nodes = new(Sent(Station.A), Sent(Station.B));

        // Rounding to blocks may make the other message the longer.
        Station strong = nodes[Strong].Bytes >= nodes[Strong.Peer()].Bytes ? Strong : Strong.Peer();
        int commonBytes = nodes[strong.Peer()].Bytes;
        BroadcastPlan layers = Downlink(network, strong).Realise(commonBytes, nodes[strong].Bytes - commonBytes);
        return new() { Nodes = nodes, Downlink = new(strong, layers) };
    }
}
