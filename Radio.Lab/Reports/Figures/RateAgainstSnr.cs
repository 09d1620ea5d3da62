using Radio.Hosting;
using Radio.Lab.Results;
using Radio.Loopback.Physics;
using Radio.Theory;
using ScottPlot;

namespace Radio.Lab.Reports.Figures;

/// <summary>One direction's measured rates under the bounds.</summary>
internal static class RateAgainstSnr
{
    private const int CurvePoints = 120;
    private const double AroundOnePointDb = 15;

    public static Plot Draw(ResultRow[] rows, Direction direction)
    {
        Gains[] points = [.. rows.Select(row => row.Result.Gains!.Value).Distinct()];
        int[] moving = points.Length == 1 ? GainAxes.Present(points[0]) : GainAxes.Varying(points);
        Plot plot = Figure.Create($"Rate from {direction.Name}", "", $"Rate ({Direction.RateUnit})");
        if (GainAxes.MoveTogether(points, moving))
        {
            // Of the gains that move, the axis shows one that this direction's message crosses.
            int axis = moving.OrderBy(link => (link is 0 or 3 or 5) != direction.FromA).First();
            DrawAlongLine(plot, points, moving, axis, direction);
            DrawMeasurements(plot, rows, direction, gains => GainAxes.Db(gains, axis)!.Value, onLine: true);
        }
        else
        {
            // Where a direction's own weaker hop is fixed, as in the paper's Fig. 4, the other's is what its rate depends on.
            Direction axis = Direction.Both.OrderBy(each => each != direction)
                .FirstOrDefault(each => points.DistinctBy(each.WeakerHopDb).Count() > 1, direction);
            DrawScattered(plot, points, axis, direction);
            DrawMeasurements(plot, rows, direction, axis.WeakerHopDb, onLine: false);
        }

        plot.Axes.Margins(0.03, 0.04);
        double top = plot.Axes.GetLimits().Top;
        plot.Axes.SetLimitsY(-0.02 * top, top);
        return plot;
    }

    private static void DrawAlongLine(Plot plot, Gains[] points, int[] moving, int axis, Direction direction)
    {
        string others = string.Join(", ", moving.Where(link => link != axis).Select(GainAxes.Name));
        plot.XLabel($"SNR {GainAxes.Name(axis)} (dB){(others.Length > 0 ? $", with {others} in step" : "")}");
        double[] snrsDb = [.. points.Select(point => GainAxes.Db(point, axis)!.Value)];
        double[] curveDb = Span(snrsDb, points.Length == 1 ? AroundOnePointDb : 0);
        foreach (Formula formula in Formula.For(points[0]))
        {
            formula.Draw(plot, curveDb.Select(db => new Coordinates(db, direction.Of(formula.Rates(GainAxes.Shift(points[0], moving, db - snrsDb[0]))))));
        }
    }

    // Only the cut-set bound without a direct link is a function of the weaker hop, so the rest are drawn point by point.
    private static void DrawScattered(Plot plot, Gains[] points, Direction axis, Direction direction)
    {
        plot.XLabel(axis.WeakerHopLabel);
        void Dashes(Formula formula)
        {
            Coordinates[] rates = [.. points.Select(point => new Coordinates(axis.WeakerHopDb(point), direction.Of(formula.Rates(point)))).Distinct()];
            ScottPlot.Plottables.Scatter dashes = plot.Add.ScatterPoints(rates, formula.Colour);
            dashes.MarkerShape = MarkerShape.HorizontalBar;
            dashes.MarkerSize = 9;
            dashes.MarkerLineWidth = formula == Formula.CutSet ? 2 : 1;
            dashes.LegendText = formula.Name;
        }

        if (axis != direction || points.Any(point => point.HasDirectLink))
        {
            Dashes(Formula.CutSet);
        }
        else
        {
            double[] curveDb = Span([.. points.Select(direction.WeakerHopDb)], 1);
            Formula.CutSet.Draw(plot, curveDb.Select(db => new Coordinates(db, Bounds.CutSet(new Gains(db, db, db, db)).Ab)));
        }

        Dashes(Formula.Paper);
    }

    private static void DrawMeasurements(Plot plot, ResultRow[] rows, Direction direction, Func<Gains, double> snrDb, bool onLine)
    {
        double X(ResultRow row) => snrDb(row.Result.Gains!.Value);
        foreach (IGrouping<string, ResultRow> series in Markers.BySeries(rows.Where(row => direction.Of(row).Rate is not null)))
        {
            string scheme = series.First().Scheme;
            Coordinates[] rates = [.. series.Select(row => new Coordinates(X(row), direction.Of(row).Rate!.Value)).OrderBy(point => point.X)];
            bool joined = onLine && rates.Length > 1 && rates.DistinctBy(point => point.X).Count() == rates.Length;
            Markers.Draw(plot, scheme, $"measured: {series.Key}", rates, rates.Length > 40 ? 5 : 9).LineWidth = joined ? 1 : 0;
            foreach (ResultRow row in series)
            {
                if (direction.Of(row).RateInterval is Interval interval)
                {
                    Markers.DrawBar(plot, scheme, new Coordinates(X(row), interval.Low), new Coordinates(X(row), interval.High));
                }
            }
        }

        Coordinates[] unlinked = [.. rows.Where(row => row.Result.Status == RunStatus.NoLink).Select(row => new Coordinates(X(row), 0))];
        if (unlinked.Length > 0)
        {
            Markers.Draw(plot, "no link", "no link", unlinked, 9);
        }
    }

    private static double[] Span(double[] values, double margin) =>
        MathNet.Numerics.Generate.LinearSpaced(CurvePoints, values.Min() - margin, values.Max() + margin);
}
