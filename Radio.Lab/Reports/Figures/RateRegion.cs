using Radio.Lab.Results;
using Radio.Loopback.Physics;
using Radio.Theory;
using ScottPlot;

namespace Radio.Lab.Reports.Figures;

/// <summary>The rate regions of one channel, with the pairs that were measured on it.</summary>
internal static class RateRegion
{
    public static Plot Draw(Gains gains, IEnumerable<ResultRow> rows)
    {
        Plot plot = Figure.Create(
            $"Rate region at {GainAxes.Text(gains)} dB", $"Rate from A to B ({Direction.RateUnit})", $"Rate from B to A ({Direction.RateUnit})");
        foreach (Formula formula in Formula.For(gains))
        {
            formula.Draw(plot, formula == Formula.Decode ? DecodeBorder(gains) : Rectangle(formula.Rates(gains)));
        }

        foreach (IGrouping<string, ResultRow> series in Markers.BySeries(rows.Where(row => row.Result is { Ab.Rate: not null, Ba.Rate: not null })))
        {
            // Joined in the order of their weights, the pairs trace the border of the measured region.
            string scheme = series.First().Scheme;
            RunResult[] results = [.. series.Select(row => row.Result).OrderBy(result => result.Settings.Weight)];
            bool traced = results.DistinctBy(result => result.Settings.Weight).Count() > 1;
            Coordinates[] pairs = [.. results.Select(result => new Coordinates(result.Ab.Rate!.Value, result.Ba.Rate!.Value))];
            Markers.Draw(plot, scheme, $"measured: {series.Key}", pairs, traced ? 7 : 11).LineWidth = traced ? 1.5f : 0;
            foreach ((RunResult result, Coordinates pair) in results.Zip(pairs))
            {
                if (result is { Ab.RateInterval: Interval ab, Ba.RateInterval: Interval ba })
                {
                    Markers.DrawBar(plot, scheme, new Coordinates(ab.Low, pair.Y), new Coordinates(ab.High, pair.Y));
                    Markers.DrawBar(plot, scheme, new Coordinates(pair.X, ba.Low), new Coordinates(pair.X, ba.High));
                }
            }
        }

        plot.Axes.Margins(0.07, 0.1);
        return plot;
    }

    private static Coordinates[] Rectangle(RatePair corner) => [new(0, corner.Ba), new(corner.Ab, corner.Ba), new(corner.Ab, 0)];

    private static Coordinates[] DecodeBorder(Gains gains)
    {
        RatePair corner = Bounds.CutSet(gains with { H5Db = null, H6Db = null });
        double sum = Math.Min(Bounds.DecodeSumRate(gains), corner.Ab + corner.Ba);
        return [new(0, corner.Ba), new(sum - corner.Ba, corner.Ba), new(corner.Ab, sum - corner.Ab), new(corner.Ab, 0)];
    }
}
