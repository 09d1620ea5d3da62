using Radio.Dsp.Lattice;
using Radio.Dsp.Modulation;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Compute;

/// <summary>
/// Finds the grid for compute-and-forward. At spacing d the relay's noise is 1/d² in grid units, misalignment adds
/// to it in proportion to the weak node's energy, and the sum must stay within the lattice code's limit.
/// </summary>
internal sealed class ComputeModel
{
    private const double EnergyStep = 0.965;

    // A phase error strikes a whole symbol, and its outer points hardest, so it breaks more digits than noise of its power would.
    private const double PhaseErrorWeight = 1.7;

    private static readonly PerNode<double> FullPower = new(1, 1);

    private readonly Network _network;
    private readonly Objective _objective;
    private readonly Station _strong;
    private readonly double _strongSnr;
    private readonly double _weakSnr;
    private Setting _best = new() { Score = double.NegativeInfinity };

    private ComputeModel(Network network, Objective objective, Station strong)
    {
        (_network, _objective, _strong) = (network, objective, strong);
        double noise = network.RelayNoise(new(PhaseErrorWeight, PhaseErrorWeight));
        (_strongSnr, _weakSnr) = (network.Measured.Nodes[strong].PrecodedSnr / noise, network.Measured.Nodes[strong.Peer()].PrecodedSnr / noise);
    }

    /// <summary>Null where no grid works: the uplinks are too weak, or their phases too unsteady.</summary>
    public static Design? Best(Network network, Objective objective, Station strong)
    {
        ComputeModel model = new(network, objective, strong);
        for (int codeStep = 0; codeStep < LatticeFormat.CodeSteps; codeStep++)
        {
            model.Search(codeStep, shaped: false);
            if (codeStep >= LatticeThresholds.FirstStepWithUpperDigits)
            {
                model.Search(codeStep, shaped: true);
            }
        }

        return double.IsFinite(model._best.Score) ? new Design(network, model.Rates, model.Realise) : null;
    }

    /// <summary>The block sizes of one side's lattice layer.</summary>
    public static LayerFormat Blocks(LatticeFormat lattice, LatticeSide side, int cells) => new(0, lattice.Blocks(cells), lattice.BlockBytes(side, cells));

    /// <summary>Energies here measure a grid's size, and are those that it would have unshaped.</summary>
    private static LatticeFormat? Fit(int codeStep, double weakEnergy, double strongEnergy, bool joint, bool shaped) =>
        LatticeFormat.Fit(codeStep, weakEnergy, strongEnergy, joint) is LatticeFormat format ? format with { Shaped = shaped } : null;

    /// <summary>Tries ever smaller grids for the weak node, since what they leave of the downlink goes to the strong one.</summary>
    private void Search(int codeStep, bool shaped)
    {
        LatticeFormat? previous = null;
        double sweepBest = double.NegativeInfinity;
        for (double energy = 0.5 * Math.Min(_weakSnr, _strongSnr); Fit(codeStep, energy, energy, joint: true, shaped) is LatticeFormat equal; energy *= EnergyStep)
        {
            double leastSpacing = LeastSquaredSpacing(equal);
            if (equal == previous || leastSpacing * equal.Energy(LatticeSide.Weak) > Math.Min(_weakSnr, _strongSnr))
            {
                continue;
            }

            previous = equal;
            double score = Math.Max(TryUpperLayer(equal, leastSpacing), Math.Max(TryWiderGrid(equal, energy, joint: true), TryWiderGrid(equal, energy, joint: false)));
            sweepBest = Math.Max(sweepBest, score);
            if (score < sweepBest - 0.7)
            {
                return;
            }
        }
    }

    private double LeastSquaredSpacing(LatticeFormat lattice)
    {
        double room = (lattice.NoiseLimit / _network.LatticeMargin) - (PhaseErrorWeight * _network.Measured.Misalignment * lattice.Energy(LatticeSide.Weak));
        return room > 0 ? 1 / room : double.PositiveInfinity;
    }

    private double TryWiderGrid(LatticeFormat equal, double weakEnergy, bool joint)
    {
        BroadcastModel downlink = new(_network, _strong, 1, FullPower, authorCancels: false);
        double commonBits = _network.BitsIn(equal.CommonBytes(_network.Cells));
        double spareBits = joint ? downlink.LargestCommon(0) - commonBits : downlink.LargestExtra(commonBits);

        // A bit more in each cell doubles the energy. Mixing grid sizes costs up to 1 dB beyond that.
        double strongEnergy = Math.Min(_strongSnr / LeastSquaredSpacing(equal) / (equal.Shaped ? DigitOdds.LeastEnergyShare : 1), 1.4 * (weakEnergy + 0.2) * Math.Pow(2, spareBits));
        for (int trial = 0; trial < 16 && spareBits >= 0 && Fit(equal.CodeStep, weakEnergy, strongEnergy, joint, equal.Shaped) is LatticeFormat wider; trial++)
        {
            double spacing = Math.Min(_weakSnr / wider.Energy(LatticeSide.Weak), _strongSnr / wider.Energy(LatticeSide.Strong));
            double overflowBits = _network.BitsIn(wider.ExcessBytes(_network.Cells)) - downlink.LargestExtra(_network.BitsIn(wider.CommonBytes(_network.Cells)));
            if (overflowBits <= 0 && spacing >= LeastSquaredSpacing(wider))
            {
                return Consider(new Setting { Lattice = wider, SquaredSpacing = spacing });
            }

            strongEnergy = (wider with { Shaped = false }).Energy(LatticeSide.Strong) * Math.Min(0.985, Math.Pow(2, -0.7 * overflowBits));
        }

        return double.NegativeInfinity;
    }

    /// <summary>The relay decodes an upper layer first. That costs the uplink a bit, but its author can cancel it on the downlink.</summary>
    private double TryUpperLayer(LatticeFormat equal, double squaredSpacing)
    {
        double latticePower = equal.Energy(LatticeSide.Weak) * squaredSpacing;
        double decodable = _network.Bits((_strongSnr - latticePower) / (1 + (2 * latticePower)) / _network.UplinkMargin);
        BroadcastModel downlink = new(_network, _strong, 1, FullPower, authorCancels: true);
        double upperBits = Math.Min(decodable, downlink.LargestExtra(_network.BitsIn(equal.CommonBytes(_network.Cells))));
        return upperBits > 0.1 ? Consider(new Setting { Lattice = equal, SquaredSpacing = squaredSpacing, UpperBits = upperBits }) : double.NegativeInfinity;
    }

    private double Consider(Setting setting)
    {
        setting = setting with { Score = _objective.Score(PlannedRates(setting)) };
        _best = setting.Score > _best.Score ? setting : _best;
        return setting.Score;
    }

    private PerNode<double> PlannedRates(Setting setting) => BySender(
        _network.BitsIn(Blocks(setting.Lattice, LatticeSide.Strong, _network.Cells).Bytes) + setting.UpperBits,
        _network.BitsIn(Blocks(setting.Lattice, LatticeSide.Weak, _network.Cells).Bytes));

    /// <summary>
    /// The same split between the directions at another level of realism. With ideal codes the uplink is Nam, Chung
    /// and Lee's, log(g / (g + g') + g); with ours, the margins are turned back into bits.
    /// </summary>
    private PerNode<double> Rates(Network network)
    {
        PerNode<double> planned = PlannedRates(_best);
        if (network.Realism == Realism.WithMargins)
        {
            return planned;
        }

        double surplus = planned[_strong] - planned[_strong.Peer()];
        double uplink = _best.UpperBits > 0
            ? Math.Log2(0.5 + Math.Min(_weakSnr, (_strongSnr + 1 - Math.Pow(2, surplus)) / ((2 * Math.Pow(2, surplus)) - 1)))
            : Math.Min(Math.Log2((_weakSnr / (_weakSnr + _strongSnr)) + _weakSnr), Math.Log2((_strongSnr / (_weakSnr + _strongSnr)) + _strongSnr) - surplus);
        double downlink = new BroadcastModel(network.With(Realism.Ideal), _strong, 1, FullPower, authorCancels: _best.UpperBits > 0).LargestCommon(surplus);
        double ideal = Math.Max(planned[_strong.Peer()], Math.Min(uplink, downlink));
        double common = network.Realism == Realism.Ideal ? ideal : Math.Min(ideal, planned[_strong.Peer()] + Math.Log2(_network.LatticeMargin));
        return BySender(common + surplus, common);
    }

    private PerNode<double> BySender(double strong, double weak) => _strong == Station.A ? new(strong, weak) : new(weak, strong);

    private LinkPlan Realise()
    {
        LatticeFormat lattice = _best.Lattice;
        Layer upper = _network.Layer(_best.UpperBits, 1 - (lattice.Energy(LatticeSide.Strong) * _best.SquaredSpacing / _strongSnr));
        PerNode<NodePlan> nodes = default;
        nodes[_strong] = Realise(_strong, LatticeSide.Strong, _strongSnr) with { Upper = upper };
        nodes[_strong.Peer()] = Realise(_strong.Peer(), LatticeSide.Weak, _weakSnr);
        return new LinkPlan
        {
            Scheme = ComputeScheme.Instance,
            Strong = _strong,
            Nodes = nodes,
            Lattice = lattice,
            Broadcast = new BroadcastModel(_network, _strong, 1, FullPower, authorCancels: !upper.IsEmpty)
                .Realise(lattice.CommonBytes(_network.Cells), lattice.ExcessBytes(_network.Cells) + upper.Bytes),
        };
    }

    private NodePlan Realise(Station node, LatticeSide side, double snr) => new()
    {
        Lower = new Layer(Blocks(_best.Lattice, side, _network.Cells), (float)Math.Sqrt(_best.SquaredSpacing / snr)),
        Precoder = _network.Measured.Nodes[node].Precoder,
    };

    private readonly record struct Setting(LatticeFormat Lattice, double SquaredSpacing, double UpperBits, double Score);
}
