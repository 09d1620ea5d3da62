using Radio.Dsp.Modulation;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Schemes.Amplify;

/// <summary>The rates of amplify-and-forward at given powers.</summary>
/// <param name="Powers">The nodes' powers.</param>
/// <param name="RelayPower">The relay's.</param>
internal readonly record struct AmplifyModel(PerNode<double> Powers, double RelayPower)
{
    public static Design ByPaper(Network network, PaperScheme paper) =>
        new AmplifyModel(new(paper.PowerA, paper.PowerB), paper.PowerRelay).On(network);

    public static Design Best(Network network, Objective objective)
    {
        AmplifyModel At(SearchPoint point) =>
            new(new(network.Power(Station.A, point.X), network.Power(Station.B, point.Y)), RelayPower: 1);

        return At(SearchPoint.Maximise(2, point => objective.Score(At(point).Rates(network)))).On(network);
    }

    /// <summary>C(g1·g4 / (1 + g1 + g2 + g4)) for A, in each band.</summary>
    public double Rate(Network network, Station sender)
    {
        double downlink = network.Downlink(sender.Peer(), RelayPower, Powers);
        double noise = network.RelayNoise(Powers) + (ReceivedPower(network) / downlink);
        double sinr = network.Equivalent(network.Uplink(sender, Powers[sender] / noise));
        return network.Bits(sinr / network.EndToEndMargin(sender.Peer()));
    }

    /// <summary>The part of the relay's power that is its own noise.</summary>
    public double ForwardedNoise(Network network) => RelayPower * network.RelayNoise(Powers) / ReceivedPower(network);

    public AmplifyPlan Realise(Network network, PerNode<double> rates) => new()
    {
        Nodes = new(Realise(network, Station.A, rates.A), Realise(network, Station.B, rates.B)),
        RelayPower = (float)RelayPower,
        ForwardedNoise = (float)ForwardedNoise(network),
    };

    private NodeLayers Realise(Network network, Station sender, double bits)
    {
        // The downlink shapes the path's SNR as far as its noise outweighs the relay's.
        double downlinkNoise = ReceivedPower(network) / network.Downlink(sender.Peer(), RelayPower, Powers);
        double share = downlinkNoise / (downlinkNoise + network.RelayNoise(Powers));
        double ofDownlinkDb = share * share * network.DownlinkBand(sender.Peer()).UnevennessDb;
        UnevenBand band = new(network.UplinkBand(sender).UnevennessDb + ofDownlinkDb);
        return NodeLayers.One(network.EndToEndLayer(sender, bits, Powers[sender], band));
    }

    private Design On(Network network)
    {
        AmplifyModel model = this;
        return new Design(
            AmplifyScheme.Instance, network, model.Rates, () => model.Realise(network, model.Rates(network)));
    }

    private PerNode<double> Rates(Network network) => new(Rate(network, Station.A), Rate(network, Station.B));

    private double ReceivedPower(Network network) =>
        network.Uplink(Station.A, Powers.A).Mean + network.Uplink(Station.B, Powers.B).Mean + network.RelayNoise(Powers);
}
