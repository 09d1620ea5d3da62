using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Schemes.Direct;
using Radio.Theory;

namespace Radio.Schemes.Amplify;

/// <summary>The rates of amplify-and-forward at given powers.</summary>
/// <param name="Powers">The nodes' powers.</param>
/// <param name="RelayPower">The relay's.</param>
/// <param name="DirectSender">A node whose peer takes its signal from the direct link instead.</param>
internal readonly record struct AmplifyModel(PerNode<double> Powers, double RelayPower, Station? DirectSender)
{
    public static Design ByPaper(Network network, PaperScheme paper) => new AmplifyModel(new(paper.PowerA, paper.PowerB), paper.PowerRelay, null).On(network);

    /// <summary>The relay backs off only where it would drown a direct signal.</summary>
    public static Design Best(Network network, Objective objective, Station? directSender)
    {
        AmplifyModel At(Knobs knobs) => new(new(network.Power(Station.A, knobs.X), network.Power(Station.B, knobs.Y)), Math.Pow(1e-4, knobs.Z), directSender);
        return At(Knobs.Maximise(directSender is null ? 2 : 3, knobs => objective.Score(At(knobs).Rates(network)))).On(network);
    }

    private Design On(Network network)
    {
        AmplifyModel model = this;
        return new Design(network, model.Rates, () => model.Realise(network));
    }

    private PerNode<double> Rates(Network network) => new(Rate(network, Station.A), Rate(network, Station.B));

    /// <summary>C(g1·g4 / (1 + g1 + g2 + g4)) for A, in each band.</summary>
    private double Rate(Network network, Station sender)
    {
        double noise = network.RelayNoise(Powers), downlink = network.Downlink(sender.Peer(), RelayPower, Powers);
        double sinr = sender == DirectSender
            ? network.Direct(sender, Powers[sender], network.BlockMarkov ? ForwardedNoise(network) : RelayPower)
            : network.Uplink(sender, Powers[sender] / (noise + (ReceivedPower(network) / downlink))).Equivalent();
        return network.Bits(sinr / network.EndToEndMargin(sender.Peer()));
    }

    private double ReceivedPower(Network network) =>
        network.Uplink(Station.A, Powers.A).Mean + network.Uplink(Station.B, Powers.B).Mean + network.RelayNoise(Powers);

    private double ForwardedNoise(Network network) => RelayPower * network.RelayNoise(Powers) / ReceivedPower(network);

    private LinkPlan Realise(Network network) => new()
    {
        Scheme = DirectSender is null ? AmplifyScheme.Instance : DirectScheme.Instance,
        Nodes = new(Realise(network, Station.A), Realise(network, Station.B)),
        Amplifier = ((float)RelayPower, (float)ForwardedNoise(network)),
    };

    private NodePlan Realise(Network network, Station sender) => new() { Lower = network.Layer(Rate(network, sender), Powers[sender]), Direct = sender == DirectSender };
}
