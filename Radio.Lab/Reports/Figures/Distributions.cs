using Radio.Dsp;
using Radio.Lab.Reports.Drawing;
using Radio.Lab.Results;
using Radio.Lab.Summaries;
using Radio.Theory;
using ScottPlot;

namespace Radio.Lab.Reports.Figures;

/// <summary>How rates and gaps spread over repeats and over channels.</summary>
internal static class Distributions
{
    private const int MostCurves = 8;
    private const int MostSteps = 400;

    /// <summary>Fewer repeats give shares that span hardly more than a decade.</summary>
    private const int LeastRepeatsForLogarithm = 30;

    /// <summary>The share of repeats whose rate was at most each value.</summary>
    public static Chart OfRate(PlottedPoints points, Direction direction) => new(
        $"Distribution of the rate from {direction.Name}",
        $"Rate ({Direction.RateUnit})",
        "Share of runs at or below",
        [.. RateCurves(points, direction)]);

    /// <summary>
    /// The share of repeats that fell short of a target: against the SNR where one varies, or else against the target.
    /// </summary>
    public static Chart Outage(PlottedPoints points, Direction direction)
    {
        string title = $"Outage from {direction.Name}";
        const string yLabel = "Outage probability";
        bool logarithmic = points.All.Any(point => point.Repeats >= LeastRepeatsForLogarithm);
        if (points.Axes is not [_])
        {
            return new Chart(title, $"Target rate ({Direction.RateUnit})", yLabel, [.. RateCurves(points, direction)])
            {
                Logarithmic = logarithmic,
            };
        }

        (string label, Func<Gains, double> snrDb) = points.AbscissaFor(direction);
        IEnumerable<Curve> Curves(double target, int index)
        {
            CurvePoint? Share(PointSummary point)
            {
                IReadOnlyList<float> rates = direction.Of(point).Rates;
                double missed = rates.Count(rate => rate < target);
                return rates.Count > 0
                    ? new CurvePoint(snrDb(point.Gains), missed / rates.Count, Confidence.OfShare(missed, rates.Count))
                    : null;
            }

            return points.Curves(Share, joinable: true)
                .Select(curve => curve with
                {
                    Name = $"{curve.Name}, under {Numbers.Short(target)} bit",
                    Line = Styles.Line(index),
                });
        }

        Curve[] curves = [.. Targets(points).SelectMany(Curves)];
        return new Chart(title, label, yLabel, curves) { Logarithmic = logarithmic };
    }

    /// <summary>The share of channels whose larger gap was at most each value.</summary>
    public static Chart OfGap(PlottedPoints points)
    {
        double PaperGap(Gains gains) => Direction.Both.Max(way => way.PaperGap(gains, points.Duplexes[0]));
        IEnumerable<Curve> measured =
            from point in points.Measured
            where point.LargerGap is not null
            group point.LargerGap!.Value by point.Series into series
            let curve = points.Markers(series.Key, Staircase(series), joined: true)
            select curve with { Name = $"measured: {curve.Name}", Marker = MarkerShape.None };

        Formula paper = Formula.Paper(points.Duplexes[0]);
        Curve formulas = paper.Line(Staircase(points.Channels.Select(PaperGap))) with { Colour = Styles.Grey };
        return new Chart(
            "Distribution of the gap to the cut-set bound",
            $"Gap of the worse direction ({Direction.RateUnit})",
            "Share of channels at or below",
            [formulas, .. WithOwnPatterns(measured)]);
    }

    /// <summary>
    /// Whole or half bits near a third and two thirds of the best mean rate, so that both curves fall within the sweep.
    /// The directions share them, so that they can be compared.
    /// </summary>
    private static IEnumerable<double> Targets(PlottedPoints points)
    {
        double best = points.Measured.Max(point => Direction.Both.Max(way => way.Of(point).Rate.Mean)) ?? 0;
        return Enumerable.Range(1, 2).Select(thirds => Math.Max(0.5, Math.Round(2 * best * thirds / 3) / 2)).Distinct();
    }

    private static IEnumerable<Curve> RateCurves(PlottedPoints points, Direction direction)
    {
        PointSummary[] repeated = [.. points.Measured.Where(point => direction.Of(point).Rates.Count > 1)];
        Gains[] channels = [.. repeated.Select(point => point.Gains).Distinct()];
        int curvesOfChannel = Math.Max(1, repeated.Length / Math.Max(1, channels.Length));
        int stride = 1 + ((channels.Length - 1) / Math.Max(1, MostCurves / curvesOfChannel));
        Gains[] shown = [.. channels.Reverse().Where((_, index) => index % stride == 0)];
        IEnumerable<PointSummary> drawn = repeated.Where(point => shown.Contains(point.Gains)).Take(MostCurves);
        foreach ((int index, PointSummary point) in drawn.Index())
        {
            string channel = channels.Length > 1 ? $" at {GainAxis.Text(point.Gains)} dB" : "";
            string weight = point.Weight is double share ? $" of {share}" : "";
            CurvePoint[] steps = Staircase(direction.Of(point).Rates.Select(rate => Math.Round(rate, 5)));
            yield return new Curve(points.Names.Of(point.Series) + weight + channel, Styles.Colour(index), steps)
            {
                Line = Styles.Line(index),
                Measured = true,
            };
        }
    }

    private static IEnumerable<Curve> WithOwnPatterns(IEnumerable<Curve> curves) =>
        curves.Select((curve, index) => curve with { Line = Styles.Line(index) });

    /// <summary>
    /// The empirical distribution function. Of very many values, the lowest all get a step, and the rest some.
    /// </summary>
    private static CurvePoint[] Staircase(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        int stride = 1 + (sorted.Length / MostSteps);
        List<CurvePoint> corners = [];
        double share = 0;
        bool HasStep(int rank) => rank < MostSteps / 4 || rank % stride == 0 || rank == sorted.Length;
        foreach (int rank in Enumerable.Range(1, sorted.Length).Where(HasStep))
        {
            corners.Add(new CurvePoint(sorted[rank - 1], share));
            share = (double)rank / sorted.Length;
            corners.Add(new CurvePoint(sorted[rank - 1], share));
        }

        return [.. corners];
    }
}
