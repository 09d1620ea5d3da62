using Radio.Lab.Results;
using Radio.Loopback.Physics;
using ScottPlot;
using ScottPlot.Plottables;

namespace Radio.Lab.Reports.Figures;

/// <summary>Draws sets of points in their scheme's colour and shape.</summary>
internal static class Markers
{
    public static Scatter Draw(Plot plot, string scheme, string legend, Coordinates[] points, float size)
    {
        (Color colour, MarkerShape shape) = Palette.ForScheme(scheme);
        Scatter scatter = plot.Add.ScatterPoints(points, colour);
        scatter.MarkerShape = shape;
        scatter.MarkerSize = size;
        scatter.MarkerLineWidth = size > 6 ? 2 : 1;
        scatter.LegendText = legend;
        return scatter;
    }

    /// <summary>A confidence interval.</summary>
    public static void DrawBar(Plot plot, string scheme, Coordinates low, Coordinates high) =>
        plot.Add.Line(low, high).LineColor = Palette.ForScheme(scheme).Colour;

    public static IEnumerable<IGrouping<string, ResultRow>> BySeries(IEnumerable<ResultRow> rows) =>
        rows.Where(row => row.Result.Status == RunStatus.Ok).GroupBy(row => row.Series);
}
