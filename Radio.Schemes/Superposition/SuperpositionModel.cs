using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Superposition;

/// <summary>The rates of superposition at given powers: (13) to (16), with each code's real need.</summary>
/// <param name="Strong">The node that sends two layers.</param>
/// <param name="UpperPower">Its upper layer's power.</param>
/// <param name="LowerPowers">Each node's lower layer's.</param>
/// <param name="RelayPower">The relay's.</param>
/// <param name="UpperShare">How much of its possible rate the upper layer gets. The rest of the downlink goes to the quantiser.</param>
/// <param name="AsInPaper">The broadcast has two layers whenever there is an upper one.</param>
internal readonly record struct SuperpositionModel(Station Strong, double UpperPower, PerNode<double> LowerPowers, double RelayPower, double UpperShare, bool AsInPaper)
{
    // The relay's views of the two uplinks.
    private const double ViewBits = 0.025;

    // A thinner layer brings less than the frames that its short block loses.
    private const double LeastUpperBits = 0.08;

    public static Design ByPaper(Network network, PaperScheme paper)
    {
        PerNode<double> lower = new(paper.PowerA * (1 - paper.AlphaA), paper.PowerB * (1 - paper.AlphaB));
        double upper = (paper.PowerA * paper.AlphaA) + (paper.PowerB * paper.AlphaB);
        return new SuperpositionModel(paper.Case == PaperCase.SuperpositionA ? Station.A : Station.B, upper, lower, paper.PowerRelay, 1, AsInPaper: true).On(network);
    }

    public static Design Best(Network network, Objective objective, Station strong)
    {
        SuperpositionModel At(Knobs knobs)
        {
            PerNode<double> lower = new(network.Power(Station.A, knobs.X), network.Power(Station.B, knobs.Y));
            return new(strong, 1 - lower[strong], lower, 1, knobs.Z, AsInPaper: false);
        }

        return At(Knobs.Maximise(3, knobs => objective.Score(At(knobs).Rates(network)))).On(network);
    }

    private PerNode<double> TotalPowers => Strong == Station.A ? new(LowerPowers.A + UpperPower, LowerPowers.B) : new(LowerPowers.A, LowerPowers.B + UpperPower);

    private Design On(Network network)
    {
        SuperpositionModel model = this;
        return new Design(network, model.Rates, () => model.Realise(network));
    }

    private BroadcastModel Downlink(Network network) => new(network, Strong, RelayPower, TotalPowers, authorCancels: true, twoLayersOnly: AsInPaper);

    /// <summary>What the relay quantises: both lower layers and its noise.</summary>
    private Bands Remainder(Network network) => network.Uplink(Station.A, LowerPowers.A) + network.Uplink(Station.B, LowerPowers.B) + network.RelayNoise(TotalPowers);

    private double UpperBits(Network network, BroadcastModel downlink)
    {
        double decodable = network.Bits((network.Uplink(Strong, UpperPower) / Remainder(network)).Equivalent() / network.UplinkMargin);
        double bits = UpperShare * Math.Min(decodable, downlink.ExtraAlone);
        return bits < LeastUpperBits ? 0 : bits;
    }

    private PerNode<double> LowerBits(Network network, double commonBits)
    {
        if (commonBits < SuperpositionScheme.LeastCommonBits)
        {
            return default;
        }

        double noise = network.RelayNoise(TotalPowers)
            + (Remainder(network).Mean * network.QuantiserNoise(commonBits - (network.Realism < Realism.RealQuantiser ? 0 : ViewBits)));
        return new(
            network.Bits(network.Uplink(Station.A, LowerPowers.A / noise).Equivalent() / network.EndToEndMargin(Station.B)),
            network.Bits(network.Uplink(Station.B, LowerPowers.B / noise).Equivalent() / network.EndToEndMargin(Station.A)));
    }

    private PerNode<double> Rates(Network network)
    {
        BroadcastModel downlink = Downlink(network);
        double upper = UpperBits(network, downlink);
        PerNode<double> rates = LowerBits(network, downlink.LargestCommon(upper));
        rates[Strong] += upper;
        return rates;
    }

    private LinkPlan Realise(Network network)
    {
        BroadcastModel downlink = Downlink(network);
        Layer upper = network.Layer(UpperBits(network, downlink), UpperPower);
        double commonBits = downlink.LargestCommon(network.BitsIn(upper.Bytes));
        int commonBytes = commonBits < SuperpositionScheme.LeastCommonBits ? 0 : network.BytesFor(commonBits);
        PerNode<double> lower = LowerBits(network, commonBits);
        PerNode<NodePlan> nodes = new(new() { Lower = network.Layer(lower.A, LowerPowers.A) }, new() { Lower = network.Layer(lower.B, LowerPowers.B) });
        nodes[Strong] = nodes[Strong] with { Upper = upper };
        return new LinkPlan { Scheme = SuperpositionScheme.Instance, Strong = Strong, Nodes = nodes, Broadcast = downlink.Realise(commonBytes, upper.Bytes) };
    }
}
