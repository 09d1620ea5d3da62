using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Decode;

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

    /// <summary>Each node's SINR at the relay, after the margin.</summary>
    private PerNode<double> Sinrs(Network network)
    {
        double noise = network.RelayNoise(Powers);
        Bands second = network.Uplink(First.Peer(), SecondPower);
        PerNode<double> sinrs = default;
        sinrs[First] = (network.Uplink(First, 1) / (second + noise)).Equivalent() / network.UplinkMargin;
        sinrs[First.Peer()] = (second / noise).Equivalent() / network.UplinkMargin;
        return sinrs;
    }

    private PerNode<double> Rates(Network network)
    {
        PerNode<double> sinrs = Sinrs(network), decodable = new(network.Bits(sinrs.A), network.Bits(sinrs.B));
        BroadcastModel downlink = Downlink(network);
        double extra = ExtraShare * Math.Min(decodable[Strong], downlink.ExtraAlone);
        double common = Math.Min(Math.Min(decodable[Strong.Peer()], decodable[Strong] - extra), downlink.LargestCommon(extra));
        return Strong == Station.A ? new(common + extra, common) : new(common, common + extra);
    }

    /// <summary>
    /// Where the downlink is the limit, many powers give these rates. This shares what is spare between the relay's two
    /// decoders. On one frequency it never raises a power, which would cost the downlink.
    /// </summary>
    private PerNode<double> BalancedPowers(Network network, PerNode<double> rates)
    {
        double firstNeed = network.SinrFor(rates[First]), secondNeed = network.SinrFor(rates[First.Peer()]);
        double low = 1e-7, high = network.Measured.InBand ? SecondPower : 1;
        for (int halving = 0; halving < 16; halving++)
        {
            double middle = Math.Sqrt(low * high);
            PerNode<double> sinrs = (this with { SecondPower = middle }).Sinrs(network);
            (low, high) = sinrs[First] * secondNeed > sinrs[First.Peer()] * firstNeed ? (middle, high) : (low, middle);
        }

        return (this with { SecondPower = high }).Powers;
    }

    private LinkPlan Realise(Network network)
    {
        PerNode<double> rates = Rates(network), powers = BalancedPowers(network, rates);
        PerNode<NodePlan> nodes = new(new() { Lower = network.Layer(rates.A, powers.A) }, new() { Lower = network.Layer(rates.B, powers.B) });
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
