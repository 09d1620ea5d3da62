using Radio.Loopback.Physics;
using Radio.Theory;
using ScottPlot;

namespace Radio.Lab.Reports.Figures;

/// <summary>A bound, and how it is drawn. Formulas are lines and measurements are markers, in every figure.</summary>
internal sealed record Formula(string Name, Func<Gains, RatePair> Rates, Color Colour, LinePattern Pattern, float Width = 2)
{
    public static Formula CutSet { get; } = new("cut-set bound", Bounds.CutSet, Palette.Black, LinePattern.Solid, Width: 1.5f);

    public static Formula Paper { get; } = new("paper's formulas", Bounds.Paper, Palette.Blue, new([9, 4], 0, "long"));

    public static Formula Decode { get; } = new("ideal decode", Bounds.DecodeAndForward, Palette.Purple, new([8, 3, 2, 3], 0, "mixed"));

    /// <summary>The solid line comes last: a legend hands a dash pattern on to the next marker, and Skia's SVG writer then complains aloud.</summary>
    public static IReadOnlyList<Formula> For(Gains gains) =>
    [
        gains.HasDirectLink
            ? new("ideal direct", Bounds.Direct, Palette.Grey, new([2, 6], 0, "sparse"))
            : new("ideal routing", Bounds.Routing, Palette.Grey, new([2, 6], 0, "sparse")),
        Decode,
        new("ideal amplify", Bounds.AmplifyAndForward, Palette.Orange, new([5, 3], 0, "short")),
        new("ideal lattice", Bounds.Lattice, Palette.Green, new([2, 4], 0, "dots"), Width: 4),
        Paper,
        CutSet,
    ];

    public void Draw(Plot plot, IEnumerable<Coordinates> points)
    {
        ScottPlot.Plottables.Scatter line = plot.Add.ScatterLine(points.ToArray(), Colour);
        line.LineWidth = Width;
        line.LinePattern = Pattern;
        line.LegendText = Name;
    }
}
