using Radio.Dsp;
using Radio.Lab.Results;
using Radio.Loopback.Physics;
using Radio.Theory;
using ScottPlot;

namespace Radio.Lab.Reports.Figures;

/// <summary>The paper's Fig. 4: a direction's gap to the cut-set bound over h3/h1 and h2/h4, with h1 = h4 = 20 dB.</summary>
internal sealed class GapMap : IHasColorAxis
{
    public const double PlaneDb = 20;
    public const string XLabel = "h3 / h1 (dB), with h1 = 20 dB";
    public const string YLabel = "h2 / h4 (dB), with h4 = 20 dB";

    private const int MostCells = 41;
    private const int MostNumberedCells = 13;

    private readonly ResultRow[] _rows;
    private readonly double[] _xsDb;
    private readonly double[] _ysDb;
    private readonly double _largestGap;

    private GapMap(ResultRow[] rows)
    {
        _rows = rows;
        _xsDb = Centres(rows.Select(row => X(row.Result.Gains!.Value)));
        _ysDb = Centres(rows.Select(row => Y(row.Result.Gains!.Value)));

        // All panels share one scale, so that their colours can be compared.
        _largestGap = Math.Max(SeriesSummary.PromisedGap, Math.Ceiling(rows.Max(row => row.Result.Status == RunStatus.Ok ? row.Result.LargerGap : null) ?? 0));
    }

    public IColormap Colormap { get; set; } = new ScottPlot.Colormaps.Viridis();

    public IEnumerable<string> MeasuredSchemes => _rows.Where(row => row.Result.Status != RunStatus.TheoryOnly).Select(row => row.Scheme).Distinct();

    public static bool IsInPlane(Gains gains) => gains is { H1Db: PlaneDb, H4Db: PlaneDb, HasDirectLink: false };

    public static double X(Gains gains) => gains.H3Db - gains.H1Db;

    public static double Y(Gains gains) => gains.H2Db - gains.H4Db;

    /// <summary>Null unless the rows spread along both axes.</summary>
    public static GapMap? Find(ResultRow[] rowsInPlane) => new GapMap(rowsInPlane) is { _xsDb.Length: > 1, _ysDb.Length: > 1 } map ? map : null;

    public ScottPlot.Range GetRange() => new(0, _largestGap);

    public Plot DrawFormulas(Direction direction) => Draw($"Gap from {direction.Name}: the paper's formulas", (column, line) =>
    {
        Gains gains = new(PlaneDb, PlaneDb + _ysDb[line], PlaneDb + _xsDb[column], PlaneDb);
        return (direction.Of(Bounds.CutSet(gains)) - direction.Of(Bounds.Paper(gains)), false);
    });

    public Plot DrawMeasured(Direction direction, string scheme)
    {
        ILookup<(int, int), ResultRow> cells = _rows.Where(row => row.Scheme == scheme)
            .ToLookup(row => (Nearest(_xsDb, X(row.Result.Gains!.Value)), Nearest(_ysDb, Y(row.Result.Gains!.Value))));
        return Draw($"Gap from {direction.Name}: measured, {scheme}", (column, line) => (
            cells[(column, line)].Where(row => row.Result.Status == RunStatus.Ok).Average(row => direction.Of(row).Gap),
            cells[(column, line)].Any(row => row.Result.Status is RunStatus.NoLink or RunStatus.Failed)));
    }

    private static double[] Centres(IEnumerable<double> valuesDb)
    {
        double[] distinct = [.. valuesDb.Distinct().Order()];
        return distinct.Length <= MostCells ? distinct : MathNet.Numerics.Generate.LinearSpaced(MostCells, distinct[0], distinct[^1]);
    }

    private static int Nearest(double[] centres, double value) => centres.Index().MinBy(centre => Math.Abs(centre.Item - value)).Index;

    // Halfway between neighbours, and as far again beyond the first and the last.
    private static double[] Edges(double[] centres) =>
        [(1.5 * centres[0]) - (0.5 * centres[1]), .. centres.Zip(centres.Skip(1), (low, high) => (low + high) / 2), (1.5 * centres[^1]) - (0.5 * centres[^2])];

    private static void Write(Plot plot, string text, double x, double y, Color colour)
    {
        ScottPlot.Plottables.Text label = plot.Add.Text(text, x, y);
        label.Alignment = Alignment.MiddleCenter;
        label.LabelFontSize = 12;
        label.LabelFontColor = colour;
    }

    // Cells are rectangles, since a heat map would be a bitmap inside the SVG.
    private Plot Draw(string title, Func<int, int, (double? Gap, bool Broken)> cell)
    {
        Plot plot = Figure.Create(title, XLabel, YLabel);
        (double[] xEdges, double[] yEdges) = (Edges(_xsDb), Edges(_ysDb));
        bool numbered = Math.Max(_xsDb.Length, _ysDb.Length) <= MostNumberedCells;
        for (int column = 0; column < _xsDb.Length; column++)
        {
            for (int line = 0; line < _ysDb.Length; line++)
            {
                (double? gap, bool broken) = cell(column, line);
                if (gap is double bits)
                {
                    ScottPlot.Plottables.Rectangle box = plot.Add.Rectangle(xEdges[column], xEdges[column + 1], yEdges[line], yEdges[line + 1]);
                    box.FillColor = box.LineColor = Colormap.GetColor(Math.Clamp(bits / _largestGap, 0, 1));
                    if (numbered)
                    {
                        Write(plot, Numbers.Fixed(bits, 1), _xsDb[column], _ysDb[line], bits < 0.5 * _largestGap ? Colors.White : Palette.Black);
                    }
                }
                else if (broken)
                {
                    Write(plot, "×", _xsDb[column], _ysDb[line], Palette.Black);
                }
            }
        }

        if (numbered)
        {
            plot.Axes.Bottom.SetTicks(_xsDb, [.. _xsDb.Select(Numbers.Short)]);
            plot.Axes.Left.SetTicks(_ysDb, [.. _ysDb.Select(Numbers.Short)]);
        }

        ScottPlot.Panels.ColorBar bar = plot.Add.ColorBar(this);
        bar.Label = $"Gap ({Direction.RateUnit})";
        bar.LabelStyle.FontSize = 14;
        plot.HideGrid();
        plot.Axes.SetLimits(xEdges[0], xEdges[^1], yEdges[0], yEdges[^1]);
        return plot;
    }
}
