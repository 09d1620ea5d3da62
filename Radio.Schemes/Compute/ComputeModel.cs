using Radio.Dsp;
using Radio.Dsp.Lattice;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Schemes.Compute;

/// <summary>
/// Finds the grid for compute-and-forward. At spacing d the relay's noise is 1/d² in grid units, misalignment adds
/// to it in proportion to the weak node's energy, and the sum must stay within the lattice code's limit.
/// </summary>
internal sealed class ComputeModel
{
    // Each grid tried is 0.15 dB, or 0.05 bit, smaller than the last: about one step between two formats.
    private const double EnergyStep = 0.965;

    // The score is jagged in the grid's size by less than this, so a larger fall means that the peak is behind.
    private const double PastPeakBits = 0.7;

    // A phase error strikes a whole symbol, and its outer points hardest, so it breaks more digits than noise would.
    private const double PhaseErrorWeight = 1.7;

    // A first guess at the strong grid that errs on the large side: mixing grid sizes costs up to 1.5 dB.
    private const double MixedGridAllowance = 1.4;

    // M levels an axis have the energy (M² - 1) / 6, so it is the energy plus about this that doubles with each bit.
    private const double EnergyOffset = 0.2;

    // A grid that overflows the downlink shrinks by this share of the excess, so as not to step past the best one,
    // and at least by the factor below, which is enough to reach the next format.
    private const double ShrinkShare = 0.7, LeastShrink = 0.985;
    private const int MostShrinks = 16;

    // A thinner upper layer brings less than the frames that its short block loses.
    private const double LeastUpperBits = 0.1;

    private static readonly PerNode<double> FullPower = new(1, 1);

    private readonly Network _network;
    private readonly Objective _objective;
    private readonly Station _strong;
    private readonly PerNode<Precoder?> _precoders;
    private readonly double _strongSnr;
    private readonly double _weakSnr;
    private Setting _best = new() { Score = double.NegativeInfinity };

    private ComputeModel(Network network, Objective objective, Station strong)
    {
        _network = network;
        _objective = objective;
        _strong = strong;

        PerNode<UplinkShape> shapes = new(network.Measured.Nodes.A.Shape, network.Measured.Nodes.B.Shape);
        double lowerSnr = Math.Min(shapes.A.Snr, shapes.B.Snr);
        _precoders = new(Precoder.For(shapes.A, lowerSnr), Precoder.For(shapes.B, lowerSnr));

        double phaseNoise = network.RelayNoise(new(PhaseErrorWeight, PhaseErrorWeight));
        double PrecodedSnr(Station node) =>
            _precoders[node]!.ArrivalPower(shapes[node]) * 2 / (shapes.A.Noise + shapes.B.Noise) / phaseNoise;

        _strongSnr = PrecodedSnr(strong);
        _weakSnr = PrecodedSnr(strong.Peer());
    }

    private int Cells => _network.Cells;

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

        return double.IsFinite(model._best.Score)
            ? new Design(ComputeScheme.Instance, network, model.Rates, model.Realise)
            : null;
    }

    /// <summary>
    /// The score if each node crossed its uplink as though it were alone, which the lattice nearly does.
    /// </summary>
    public static double Guess(Network network, Objective objective)
    {
        Objective scaled = objective.On(network);
        PerNode<double> alone = new(new LoneUplink(network, Station.A).Bits, new LoneUplink(network, Station.B).Bits);
        double Best(Station strong)
        {
            BroadcastModel downlink = new(network, strong, 1, FullPower, WeakLayerAtAuthor.Noise);
            double Score(SearchPoint point) => scaled.Score(downlink.Carries(alone, extraShare: point.X));
            return Score(SearchPoint.Maximise(1, Score));
        }

        return Math.Max(Best(Station.A), Best(Station.B));
    }

    /// <summary>Energies here measure a grid's size, and are those that it would have unshaped.</summary>
    private static LatticeFormat? Fit(int codeStep, double weakEnergy, double strongEnergy, bool joint, bool shaped) =>
        LatticeFormat.Fit(codeStep, weakEnergy, strongEnergy, joint) is LatticeFormat format
            ? format with { Shaped = shaped }
            : null;

    /// <summary>Nam, Chung and Lee's rate for one of two nested lattices: log(g / (g + g') + g).</summary>
    private static double NestedLatticeBits(double snr, double sumOfSnrs) => Math.Log2((snr / sumOfSnrs) + snr);

    private BroadcastModel Downlink(Network network, bool upperLayer) =>
        new(network, _strong, 1, FullPower, upperLayer ? WeakLayerAtAuthor.Cancelled : WeakLayerAtAuthor.Noise);

    /// <summary>
    /// Tries ever smaller grids for the weak node, since what they leave of the downlink goes to the strong one.
    /// </summary>
    private void Search(int codeStep, bool shaped)
    {
        double lowerSnr = Math.Min(_weakSnr, _strongSnr);
        LatticeFormat? previous = null;
        double peak = double.NegativeInfinity;
        for (double energy = 0.5 * lowerSnr; ; energy *= EnergyStep)
        {
            if (Fit(codeStep, energy, energy, joint: true, shaped) is not LatticeFormat equal)
            {
                return;
            }

            double leastSpacing = LeastSquaredSpacing(equal);
            if (equal == previous || leastSpacing * equal.Energy(LatticeSide.Weak) > lowerSnr)
            {
                continue;
            }

            previous = equal;
            double score = TryUpperLayer(equal, leastSpacing);
            score = Math.Max(score, TryWiderGrid(equal, energy, joint: true));
            score = Math.Max(score, TryWiderGrid(equal, energy, joint: false));
            peak = Math.Max(peak, score);
            if (score < peak - PastPeakBits)
            {
                return;
            }
        }
    }

    private double LeastSquaredSpacing(LatticeFormat lattice)
    {
        double misalignment = PhaseErrorWeight * _network.Measured.Misalignment * lattice.Energy(LatticeSide.Weak);
        double room = (lattice.NoiseLimit / _network.UncheckedMargin) - misalignment;
        return room > 0 ? 1 / room : double.PositiveInfinity;
    }

    private double CommonBits(LatticeFormat lattice) => _network.BitsIn(lattice.CommonBytes(Cells));

    /// <summary>Gives the strong node the widest grid that its power and the downlink allow.</summary>
    private double TryWiderGrid(LatticeFormat equal, double weakEnergy, bool joint)
    {
        BroadcastModel downlink = Downlink(_network, upperLayer: false);
        double spareBits = joint
            ? downlink.LargestCommon(0) - CommonBits(equal)
            : downlink.LargestExtra(CommonBits(equal));
        double byPower = _strongSnr / LeastSquaredSpacing(equal) / (equal.Shaped ? DigitOdds.LeastEnergyShare : 1);
        double byDownlink = MixedGridAllowance * (weakEnergy + EnergyOffset) * Math.Pow(2, spareBits);
        double strongEnergy = Math.Min(byPower, byDownlink);
        for (int trial = 0; trial < MostShrinks && spareBits >= 0; trial++)
        {
            if (Fit(equal.CodeStep, weakEnergy, strongEnergy, joint, equal.Shaped) is not LatticeFormat wider)
            {
                break;
            }

            double weakSpacing = _weakSnr / wider.Energy(LatticeSide.Weak);
            double spacing = Math.Min(weakSpacing, _strongSnr / wider.Energy(LatticeSide.Strong));
            double overflowBits = _network.BitsIn(wider.ExcessBytes(Cells)) - downlink.LargestExtra(CommonBits(wider));
            if (overflowBits <= 0 && spacing >= LeastSquaredSpacing(wider))
            {
                return Consider(new Setting { Lattice = wider, SquaredSpacing = spacing });
            }

            double shrink = Math.Min(LeastShrink, Math.Pow(2, -ShrinkShare * overflowBits));
            strongEnergy = (wider with { Shaped = false }).Energy(LatticeSide.Strong) * shrink;
        }

        return double.NegativeInfinity;
    }

    /// <summary>
    /// The relay decodes an upper layer first. That costs the uplink a bit, but its author can cancel it.
    /// </summary>
    private double TryUpperLayer(LatticeFormat equal, double squaredSpacing)
    {
        double latticePower = equal.Energy(LatticeSide.Weak) * squaredSpacing;
        double sinr = (_strongSnr - latticePower) / (1 + (2 * latticePower));
        double decodable = _network.Bits(sinr / _network.UplinkMargin);
        double upperBits = Math.Min(decodable, Downlink(_network, upperLayer: true).LargestExtra(CommonBits(equal)));
        return upperBits > LeastUpperBits
            ? Consider(new Setting { Lattice = equal, SquaredSpacing = squaredSpacing, UpperBits = upperBits })
            : double.NegativeInfinity;
    }

    private double Consider(Setting setting)
    {
        setting = setting with { Score = _objective.Score(PlannedRates(setting)) };
        _best = setting.Score > _best.Score ? setting : _best;
        return setting.Score;
    }

    private PerNode<double> PlannedRates(Setting setting) => BySender(
        _network.BitsIn(ComputePlan.Blocks(setting.Lattice, LatticeSide.Strong, Cells).Bytes) + setting.UpperBits,
        _network.BitsIn(ComputePlan.Blocks(setting.Lattice, LatticeSide.Weak, Cells).Bytes));

    /// <summary>
    /// The same split between the directions with fewer losses. With our codes, margins turn back into bits.
    /// </summary>
    private PerNode<double> Rates(Network network)
    {
        PerNode<double> planned = PlannedRates(_best);
        if (network.Losses == Losses.Margins)
        {
            return planned;
        }

        double weakBits = planned[_strong.Peer()];
        double surplus = planned[_strong] - weakBits;
        double downlink = Downlink(network.With(Losses.None), _best.UpperBits > 0).LargestCommon(surplus);
        double ideal = Math.Max(weakBits, Math.Min(IdealUplinkBits(surplus), downlink));
        double withoutMargin = weakBits + Math.Log2(_network.UncheckedMargin);
        double common = network.Losses == Losses.None ? ideal : Math.Min(ideal, withoutMargin);
        return BySender(common + surplus, common);
    }

    /// <summary>The weak node's rate with ideal codes, while the strong one sends this much more.</summary>
    private double IdealUplinkBits(double surplus)
    {
        if (_best.UpperBits > 0)
        {
            // The most lattice power P under which the upper layer keeps its rate: (g - P) / (1 + 2P) = 2^surplus - 1.
            double latticePower = (_strongSnr + 1 - Math.Pow(2, surplus)) / ((2 * Math.Pow(2, surplus)) - 1);
            return Math.Log2(0.5 + Math.Min(_weakSnr, latticePower));
        }

        double sum = _weakSnr + _strongSnr;
        return Math.Min(NestedLatticeBits(_weakSnr, sum), NestedLatticeBits(_strongSnr, sum) - surplus);
    }

    private PerNode<T> BySender<T>(T strong, T weak) => _strong == Station.A ? new(strong, weak) : new(weak, strong);

    private ComputePlan Realise()
    {
        LatticeFormat lattice = _best.Lattice;
        double gridPower = lattice.Energy(LatticeSide.Strong) * _best.SquaredSpacing / _strongSnr;
        Layer upper = _network.Layer(_best.UpperBits, 1 - gridPower);
        int extraBytes = lattice.ExcessBytes(Cells) + upper.Bytes;
        return new ComputePlan
        {
            Strong = _strong,
            Lattice = lattice,
            Precoders = _precoders,
            Nodes = BySender(
                new NodeLayers(upper, GridLayer(LatticeSide.Strong, _strongSnr)),
                NodeLayers.One(GridLayer(LatticeSide.Weak, _weakSnr))),
            Downlink = Downlink(_network, !upper.IsEmpty).Realise(lattice.CommonBytes(Cells), extraBytes),
        };
    }

    private Layer GridLayer(LatticeSide side, double snr) =>
        new(ComputePlan.Blocks(_best.Lattice, side, Cells), (float)Math.Sqrt(_best.SquaredSpacing / snr));

    private readonly record struct Setting(
        LatticeFormat Lattice, double SquaredSpacing, double UpperBits, double Score);
}
