using Radio.Dsp;
using Radio.Lab.Reports.Drawing;
using Radio.Lab.Results;
using Radio.Lab.Summaries;
using Radio.Theory;
using ScottPlot;

namespace Radio.Lab.Reports.Figures;

/// <summary>A direction's gap to the cut-set bound over a plane of gains, as in the paper's Fig. 4.</summary>
internal sealed class GapMap : IFigure, IHasColorAxis
{
    private const int MostCells = 41;
    private const int MostNumberedCells = 13;

    private readonly GainPlane _plane;
    private readonly double[] _xsDb;
    private readonly double[] _ysDb;
    private readonly double _largestGap;
    private Cell[] _cells = [];

    private GapMap(GainPlane plane, string title)
    {
        _plane = plane;
        Title = title;
        _xsDb = Centres(plane.Points.Channels.Select(plane.X));
        _ysDb = Centres(plane.Points.Channels.Select(plane.Y));

        // All panels share one scale, so that their colours can be compared.
        double measured = plane.Points.All.Max(point => point.Linked > 0 ? point.LargerGap : null) ?? 0;
        Duplex duplex = plane.Points.Duplexes[0];
        double formulas = plane.Points.Channels.Max(gains => Direction.Both.Max(way => way.PaperGap(gains, duplex)));
        _largestGap = Math.Max(SeriesSummary.PromisedGap, Math.Ceiling(Math.Max(measured, formulas)));
    }

    public string Title { get; }

    public string XLabel => _plane.XLabel;

    public string YLabel => _plane.YLabel;

    public double Aspect => 0.78;

    public IColormap Colormap { get; set; } = new ScottPlot.Colormaps.Viridis();

    public static GapMap OfFormulas(GainPlane plane, Direction direction)
    {
        Duplex duplex = plane.Points.Duplexes[0];
        GapMap map = new(plane, $"Gap from {direction.Name}: the {Formula.Paper(duplex).Name}");
        map._cells =
        [
            .. from column in Enumerable.Range(0, map._xsDb.Length)
               from line in Enumerable.Range(0, map._ysDb.Length)
               let gains = plane.At(map._xsDb[column], map._ysDb[line])
               select new Cell(column, line, direction.PaperGap(gains, duplex), "formula"),
        ];
        return map;
    }

    public static GapMap OfMeasurements(GainPlane plane, Direction direction, Series series)
    {
        GapMap map = new(plane, $"Gap from {direction.Name}: measured, {plane.Points.Names.Of(series)}");
        map._cells =
        [
            .. from point in plane.Points.All
               where point.Series == series && point.Repeats + point.Failed + point.OutOfReach > 0
               let column = Nearest(map._xsDb, plane.X(point.Gains))
               let line = Nearest(map._ysDb, plane.Y(point.Gains))
               group point by (Column: column, Line: line) into cell
               let gap = cell.Where(point => point.Linked > 0).Average(point => direction.Of(point).Gap)
               let source = gap is null ? WhyEmpty(cell.First()) : "measurement"
               select new Cell(cell.Key.Column, cell.Key.Line, gap, source),
        ];
        return map;
    }

    public ScottPlot.Range GetRange() => new(0, _largestGap);

    // Cells are rectangles, since a heat map would be a bitmap inside the SVG.
    public void Draw(Plot plot, bool narrow)
    {
        double[] xEdges = Edges(_xsDb);
        double[] yEdges = Edges(_ysDb);
        bool numbered = Math.Max(_xsDb.Length, _ysDb.Length) <= MostNumberedCells;
        foreach (Cell cell in _cells)
        {
            if (cell.Gap is not double bits)
            {
                bool outOfReach = cell.Source == ResultsCsv.StatusName(RunStatus.OutOfReach);
                Write(plot, cell, outOfReach ? "–" : "×", Styles.Black, narrow);
                continue;
            }

            ScottPlot.Plottables.Rectangle box = plot.Add.Rectangle(
                xEdges[cell.Column], xEdges[cell.Column + 1], yEdges[cell.Line], yEdges[cell.Line + 1]);
            box.FillColor = box.LineColor = Colormap.GetColor(Math.Clamp(bits / _largestGap, 0, 1));
            if (numbered)
            {
                Color ink = bits < 0.5 * _largestGap ? Colors.White : Styles.Black;
                Write(plot, cell, Numbers.Fixed(bits, 1), ink, narrow);
            }
        }

        if (numbered)
        {
            plot.Axes.Bottom.SetTicks(_xsDb, [.. _xsDb.Select(Numbers.Short)]);
            plot.Axes.Left.SetTicks(_ysDb, [.. _ysDb.Select(Numbers.Short)]);
        }

        ScottPlot.Panels.ColorBar bar = plot.Add.ColorBar(this);
        bar.Label = $"Gap ({Direction.RateUnit})";
        bar.LabelStyle.FontSize = 13;
        bar.Width = narrow ? 12 : 24;
        plot.HideGrid();
        plot.Axes.SetLimits(xEdges[0], xEdges[^1], yEdges[0], yEdges[^1]);
    }

    public IEnumerable<IEnumerable<string?>> Table() => _cells
        .Select(cell => (string?[])
            [cell.Source, Csv.Rounded(_xsDb[cell.Column]), Csv.Rounded(_ysDb[cell.Line]), Csv.Rounded(cell.Gap)])
        .Prepend(["source", Csv.Text(XLabel), Csv.Text(YLabel), $"Gap ({Direction.RateUnit})"]);

    private static string WhyEmpty(PointSummary point) =>
        ResultsCsv.StatusName(
            point.NoLink > 0 ? RunStatus.NoLink : point.Failed > 0 ? RunStatus.Failed : RunStatus.OutOfReach);

    private static double[] Centres(IEnumerable<double> valuesDb)
    {
        double[] distinct = [.. valuesDb.Distinct().Order()];
        return distinct.Length <= MostCells
            ? distinct
            : MathNet.Numerics.Generate.LinearSpaced(MostCells, distinct[0], distinct[^1]);
    }

    private static int Nearest(double[] centres, double value) =>
        centres.Index().MinBy(centre => Math.Abs(centre.Item - value)).Index;

    // Halfway between neighbours, and as far again beyond the first and the last.
    private static double[] Edges(double[] centres) =>
    [
        (1.5 * centres[0]) - (0.5 * centres[1]),
        .. centres.Zip(centres.Skip(1), (low, high) => (low + high) / 2),
        (1.5 * centres[^1]) - (0.5 * centres[^2]),
    ];

    private void Write(Plot plot, Cell cell, string text, Color colour, bool narrow)
    {
        ScottPlot.Plottables.Text label = plot.Add.Text(text, _xsDb[cell.Column], _ysDb[cell.Line]);
        label.Alignment = Alignment.MiddleCenter;
        label.LabelFontSize = narrow ? 11 : 12;
        label.LabelFontColor = colour;
    }

    private readonly record struct Cell(int Column, int Line, double? Gap, string Source);
}
