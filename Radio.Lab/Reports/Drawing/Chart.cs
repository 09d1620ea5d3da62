using System.Globalization;
using Radio.Lab.Results;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace Radio.Lab.Reports.Drawing;

/// <summary>
/// Curves on two axes. Where curves coincide, the lower ones are drawn larger, so that each stays visible.
/// </summary>
internal sealed record Chart(string Title, string XLabel, string YLabel, IReadOnlyList<Curve> Curves) : IFigure
{
    private const float LineWidth = 1.5f;
    private const float WiderForEachLineAbove = 1.7f;
    private const float LargerForEachMarkerAbove = 4;
    private const int ManyMarkers = 40;

    /// <summary>The y axis shows shares, in decades. A share of zero stands on a line of its own below them.</summary>
    public bool Logarithmic { get; init; }

    public bool YFromZero { get; init; } = true;

    /// <summary>Null goes by how many markers each curve has.</summary>
    public float? MarkerSize { get; init; }

    /// <summary>Names for x = 0, 1, 2 and so on.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    public void Draw(Plot plot, bool narrow)
    {
        double floor = Logarithmic ? LowestDecade() : 0;
        double Height(double y) => Logarithmic ? Math.Max(ZeroHeight(floor), Math.Log10(y)) : y;
        Coordinates[][] places =
        [
            .. Curves.Select(curve =>
                curve.Points.Select(point => new Coordinates(point.X, Height(point.Y))).ToArray()),
        ];
        Overlaps overlaps = new(Curves, places);
        foreach ((int index, Curve curve) in Curves.Index())
        {
            DrawIntervals(plot, curve, Height);
            Scatter scatter = plot.Add.Scatter(places[index], curve.Colour);
            scatter.LegendText = curve.Name;
            scatter.LinePattern = curve.Line ?? LinePattern.Solid;
            scatter.LineWidth = curve.Line is null ? 0
                : curve.Marker != MarkerShape.None ? 1
                : LineWidth + (WiderForEachLineAbove * overlaps.LinesAbove(index));
            scatter.MarkerShape = curve.Marker;
            float growth = LargerForEachMarkerAbove * overlaps.MarkersAbove(index);
            scatter.MarkerSize = SizeOfMarkers(curve, narrow) + (growth);
            scatter.MarkerLineWidth = curve.Points.Count > ManyMarkers ? 1 : LineWidth;
        }

        SetAxes(plot, floor);
    }

    public IEnumerable<IEnumerable<string?>> Table()
    {
        yield return ["curve", "source", Csv.Text(XLabel), Csv.Text(YLabel), "x_low", "x_high", "y_low", "y_high"];
        foreach (Curve curve in Curves)
        {
            foreach (CurvePoint point in curve.Points)
            {
                string? x = Categories is null ? Csv.Rounded(point.X) : Csv.Text(Categories[(int)point.X]);
                double?[] numbers =
                    [point.Y, point.XInterval?.Low, point.XInterval?.High, point.YInterval?.Low, point.YInterval?.High];
                string source = curve.Measured ? "measurement" : "formula";
                yield return [Csv.Text(curve.Name), source, x, .. numbers.Select(Csv.Rounded)];
            }
        }
    }

    private float SizeOfMarkers(Curve curve, bool narrow) =>
        (MarkerSize ?? (curve.Points.Count > ManyMarkers ? 6 : 9)) - (narrow ? 1.5f : 0);

    private static void DrawIntervals(Plot plot, Curve curve, Func<double, double> height)
    {
        // Among hundreds of points the bars would hide the markers.
        const int mostBars = 300;
        foreach (CurvePoint point in curve.Points.Count <= mostBars ? curve.Points : [])
        {
            if (point.YInterval is Interval y)
            {
                plot.Add.Line(point.X, height(y.Low), point.X, height(y.High)).LineColor = curve.Colour;
            }

            if (point.XInterval is Interval x)
            {
                plot.Add.Line(x.Low, height(point.Y), x.High, height(point.Y)).LineColor = curve.Colour;
            }
        }
    }

    private static double ZeroHeight(double lowestDecade) => 1.12 * lowestDecade;

    private double LowestDecade()
    {
        static double Lowest(CurvePoint point) => point.Y > 0 ? point.Y : (point.YInterval?.High / 2) ?? 1;
        IEnumerable<double> shares = Curves.SelectMany(curve => curve.Points).Select(Lowest);
        return Math.Floor(Math.Log10(shares.Append(0.1).Min()));
    }

    private void SetAxes(Plot plot, double floor)
    {
        plot.Axes.Margins(0.04, 0.06);
        if (Logarithmic)
        {
            double[] decades = [.. Enumerable.Range((int)floor, 1 - (int)floor)];
            static string Label(double decade) =>
                Math.Pow(10, decade).ToString("0.#########", CultureInfo.InvariantCulture);
            NumericManual ticks = new(decades, [.. decades.Select(Label)]);
            double[] withinDecade = [.. Enumerable.Range(2, 8).Select(step => Math.Log10(step))];
            foreach (double minor in decades[..^1].SelectMany(_ => withinDecade, (decade, step) => decade + step))
            {
                ticks.AddMinor(minor);
            }

            ticks.AddMajor(ZeroHeight(floor), "0");
            plot.Axes.Left.TickGenerator = ticks;
            plot.Axes.SetLimitsY(ZeroHeight(floor) + (0.04 * floor), -0.04 * floor);
        }
        else if (YFromZero)
        {
            double top = plot.Axes.GetLimits().Top;
            plot.Axes.SetLimitsY(-0.02 * top, top);
        }

        if (Categories is not null)
        {
            plot.Axes.Bottom.SetTicks([.. Enumerable.Range(0, Categories.Count)], [.. Categories]);
            plot.Axes.SetLimitsX(-0.5, Categories.Count - 0.5);
        }
    }
}
