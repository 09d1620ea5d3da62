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

    public static Formula CutSet { get; } =
        new("cut-set bound", RateRegion.CutSet, Styles.Black, LinePattern.Solid) { OwnRates = Bounds.CutSet };

    public static Formula Paper { get; } =
        new("paper's formulas", RateRegion.Paper, Styles.Blue, new([9, 4], 0, "long")) { OwnRates = Bounds.Paper };

    /// <summary>Set where the formula prescribes one pair of rates.</summary>
    private Func<Gains, RatePair>? OwnRates { get; init; }

    /// <summary>In the order of drawing.</summary>
    public static IReadOnlyList<Formula> For(Gains gains) =>
    [
        gains.HasDirectLink
            ? new("ideal direct", RateRegion.Direct, Styles.Grey, Sparse)
            : new("ideal routing", RateRegion.Routing, Styles.Grey, Sparse),
        new("ideal decode", RateRegion.DecodeAndForward, Styles.Purple, new([8, 3, 2, 3], 0, "mixed")),
        new("ideal amplify", RateRegion.AmplifyAndForward, Styles.Orange, new([5, 3], 0, "short")),
        new("ideal lattice", RateRegion.Lattice, Styles.Green, new([2, 4], 0, "dots")),
        Paper,
        CutSet,
    ];

    /// <summary>Its own pair, or else the one that the planner would seek: that whose larger gap is smallest.</summary>
    public RatePair Rates(Gains gains) => OwnRates?.Invoke(gains) ?? Region(gains).NearestTo(Bounds.CutSet(gains));

    public Curve Line(IEnumerable<CurvePoint> points) => new(Name, Colour, [.. points]) { Line = Pattern };

    /// <summary>For points that no line can join.</summary>
    public Curve Dashes(IEnumerable<CurvePoint> points) =>
        new(Name, Colour, [.. points.Distinct()]) { Marker = MarkerShape.HorizontalBar };
}
