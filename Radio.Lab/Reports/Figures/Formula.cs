using Radio.Lab.Reports.Drawing;
using Radio.Theory;
using ScottPlot;

namespace Radio.Lab.Reports.Figures;

/// <summary>A bound, and how it is drawn. Formulas are lines and measurements are markers, in every figure.</summary>
/// <param name="Name">For the legend.</param>
/// <param name="Region">All the pairs of rates that it allows.</param>
/// <param name="Colour">Of its line.</param>
/// <param name="Pattern">Of its line.</param>
internal sealed record Formula(string Name, Func<Gains, RateRegion> Region, Color Colour, LinePattern Pattern)
{
    private static readonly LinePattern Sparse = new([2, 6], 0, "sparse");
    private static readonly LinePattern Long = new([9, 4], 0, "long");

    private static readonly Formula Routing = new("ideal routing", RateRegion.Routing, Styles.Grey, Sparse);
    private static readonly Formula Direct = new("ideal direct", RateRegion.Direct, Styles.Grey, Sparse);
    private static readonly Formula Xor =
        new("ideal xor", HalfDuplexRegions.Xor, Styles.Grey, new([3, 3], 0, "even")) { Duplex = Duplex.Half };
    private static readonly Formula Decode =
        new("ideal decode", RateRegion.DecodeAndForward, Styles.Purple, new([8, 3, 2, 3], 0, "mixed"));
    private static readonly Formula Amplify =
        new("ideal amplify", RateRegion.AmplifyAndForward, Styles.Orange, new([5, 3], 0, "short"));
    private static readonly Formula Lattice =
        new("ideal lattice", RateRegion.Lattice, Styles.Green, new([2, 4], 0, "dots"));

    /// <summary>Set where the formula prescribes one pair of rates.</summary>
    private Func<Gains, RatePair>? OwnRates { get; init; }

    /// <summary>Says which cut-set bound it is held against.</summary>
    private Duplex Duplex { get; init; }

    public static Formula CutSet(Duplex duplex)
    {
        Formula full = new("cut-set bound", RateRegion.CutSet, Styles.Black, LinePattern.Solid);
        Formula bound = duplex == Duplex.Half ? full.Half(HalfDuplexRegions.CutSet, "half-duplex cut-set bound") : full;
        return bound with { OwnRates = IdealRates.In(duplex).CutSet };
    }

    public static Formula Paper(Duplex duplex)
    {
        Formula full = new("paper's formulas", RateRegion.Paper, Styles.Blue, Long);
        Formula paper = duplex == Duplex.Half ? full.InEqualPhases("paper's formulas in two phases") : full;
        return paper with { OwnRates = IdealRates.In(duplex).Paper };
    }

    /// <summary>In the order of drawing. Beside full duplex, half duplex has a line for each of its families.</summary>
    public static IReadOnlyList<Formula> For(Gains gains, IReadOnlyList<Duplex> duplexes) => duplexes switch
    {
        [Duplex.Full] =>
            [gains.HasDirectLink ? Direct : Routing, Decode, Amplify, Lattice, Paper(Duplex.Full), CutSet(Duplex.Full)],
        [Duplex.Half] =>
        [
            Routing.Half(RateRegion.Routing),
            .. gains.HasDirectLink ? [Direct.Half(HalfDuplexRegions.Direct) with { Pattern = Long }] : (Formula[])[],
            Xor,
            Decode.Half(HalfDuplexRegions.DecodeAndForward),
            Amplify.InEqualPhases(),
            Lattice.Half(HalfDuplexRegions.Lattice),
            Paper(Duplex.Half),
            CutSet(Duplex.Half),
        ],
        _ =>
        [
            Routing.Half(RateRegion.Routing),
            Xor,
            CutSet(Duplex.Half) with { Pattern = Long },
            CutSet(Duplex.Full) with { Name = "full-duplex cut-set bound" },
        ],
    };

    /// <summary>Its own pair, or else the one that the planner would seek: that whose larger gap is smallest.</summary>
    public RatePair Rates(Gains gains) =>
        OwnRates?.Invoke(gains) ?? Region(gains).NearestTo(IdealRates.In(Duplex).CutSet(gains));

    public Curve Line(IEnumerable<CurvePoint> points) => new(Name, Colour, [.. points]) { Line = Pattern };

    /// <summary>For points that no line can join.</summary>
    public Curve Dashes(IEnumerable<CurvePoint> points) =>
        new(Name, Colour, [.. points.Distinct()]) { Marker = MarkerShape.HorizontalBar };

    private Formula Half(Func<Gains, RateRegion> region, string? name = null) =>
        this with { Name = name ?? Name, Region = region, Duplex = Duplex.Half };

    private Formula InEqualPhases(string? name = null) =>
        Half(gains => HalfDuplexRegions.InEqualPhases(Region(gains)), name);
}
