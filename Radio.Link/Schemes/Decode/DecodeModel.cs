using Radio.Devices;
using Radio.Link.Planning;
using Radio.Link.Plans;

namespace Radio.Link.Schemes.Decode;

/// <summary>The rates of decode-and-forward: a corner of the multiple-access region, cut to what the downlink carries.</summary>
/// <param name="First">The node decoded first, at full power, with the other as noise.</param>
/// <param name="SecondPower">The other's power.</param>
/// <param name="Strong">The node with the longer message.</param>
/// <param name="ExtraShare">How much of its possible rate lies beyond the other's.</param>
internal readonly record struct DecodeModel(Station First, double SecondPower, Station Strong, double ExtraShare)
{
    private PerNode<double> Powers => First == Station.A ? new(1, SecondPower) : new(SecondPower, 1);

    public static Design Best(Network network, Objective objective, Station first, Station strong)
    {
        DecodeModel At(Knobs knobs) => new(first, network.Power(first.Peer(), knobs.X), strong, knobs.Y);
        DecodeModel best = At(Knobs.Maximise(2, knobs => objective.Score(At(knobs).Rates(network))));
        return new Design(network, best.Rates, () => best.Realise(network));
    }

    private BroadcastModel Downlink(Network network) => new(network, Strong, 1, Powers, authorCancels: true);

    private PerNode<double> Rates(Network network)
    {
        double noise = network.RelayNoise(Powers);
        Bands second = network.Uplink(First.Peer(), SecondPower);
        PerNode<double> decodable = default;
        decodable[First] = network.Bits((network.Uplink(First, 1) / (second + noise)).Equivalent() / network.UplinkMargin);
        decodable[First.Peer()] = network.Bits((second / noise).Equivalent() / network.UplinkMargin);

        BroadcastModel downlink = Downlink(network);
        double extra = ExtraShare * Math.Min(decodable[Strong], downlink.ExtraAlone);
        double common = Math.Min(Math.Min(decodable[Strong.Peer()], decodable[Strong] - extra), downlink.LargestCommon(extra));
        return Strong == Station.A ? new(common + extra, common) : new(common, common + extra);
    }

    private LinkPlan Realise(Network network)
    {
        PerNode<double> rates = Rates(network);
        PerNode<NodePlan> nodes = new(new() { Lower = network.Layer(rates.A, Powers.A) }, new() { Lower = network.Layer(rates.B, Powers.B) });
        int commonBytes = nodes[Strong.Peer()].Bytes;
        return new LinkPlan
        {
            Scheme = DecodeScheme.Instance,
            Strong = Strong,
            FirstDecoded = First,
            Nodes = nodes,
            Broadcast = Downlink(network).Realise(commonBytes, nodes[Strong].Bytes - commonBytes),
        };
    }
}
