using Radio.Lab.Reports.Drawing;
using Radio.Lab.Summaries;
using Radio.Loopback.Physics;
using Radio.Theory;
using ScottPlot;

namespace Radio.Lab.Reports.Figures;

/// <summary>One direction's measured rates under the bounds.</summary>
internal static class RateAgainstSnr
{
    private const int CurvePoints = 61;
    private const double AroundOnePointDb = 15;

    /// <summary>The bound of the channel as it was is drawn if it lies this far from that of the mean gains.</summary>
    private const double NotableBits = 0.1;

    public static Chart Draw(PlottedPoints points, Direction direction, string where = "")
    {
        (string label, Func<Gains, double> snrDb) = points.AbscissaFor(direction);
        bool onLine = points.Axes is [] or [_];
        CurvePoint? Rate(PointSummary point) =>
            point.Linked > 0 && direction.Of(point).Rate is { Mean: double mean } rate
            ? new CurvePoint(snrDb(point.Gains), mean, rate.Interval)
            : null;

        Curve[] curves =
        [
            .. onLine ? FormulasAlongLine(points, direction) : FormulasPointByPoint(points, direction, snrDb),
            .. BoundsOfChannels(points, direction, snrDb, onLine),
            .. points.Curves(Rate, onLine).Select(curve => curve with { Name = $"measured: {curve.Name}" }),
            .. MissingLinks(points, snrDb),
        ];
        return new Chart($"Rate from {direction.Name}{where}", label, $"Rate ({Direction.RateUnit})", curves);
    }

    /// <summary>The measured net rates over all the frequencies that each link took.</summary>
    public static Chart PerHertz(PlottedPoints points, Direction direction, string where = "")
    {
        (string label, Func<Gains, double> snrDb) = points.AbscissaFor(direction);
        CurvePoint? Rate(PointSummary point) =>
            point.Frequencies is int frequencies && direction.Of(point).NetRate is { Mean: double mean } rate
            ? new CurvePoint(snrDb(point.Gains), mean / frequencies, rate.Interval?.Times(1.0 / frequencies))
            : null;

        IEnumerable<Curve> curves = points.Curves(Rate, joinable: points.Axes is [] or [_]);
        return new Chart(
            $"Net rate from {direction.Name} over all the spectrum used{where}",
            label,
            "Net rate (bit/s/Hz)",
            [.. curves.Select(curve => curve with { Name = $"measured: {curve.Name}" })]);
    }

    private static IEnumerable<Curve> FormulasAlongLine(PlottedPoints points, Direction direction)
    {
        Gains first = points.Channels[0];
        GainAxis axis = (points.Axes is [GainAxis line] ? line : GainAxis.Through(first)).SeenBy(direction);
        double marginDb = points.Channels.Count == 1 ? AroundOnePointDb : 0;
        double[] snrsDb = MathNet.Numerics.Generate.LinearSpaced(
            CurvePoints, points.Channels.Min(axis.Db) - marginDb, points.Channels.Max(axis.Db) + marginDb);
        return Formula.For(first, points.Duplexes).Select(formula =>
            formula.Line(snrsDb.Select(db => new CurvePoint(db, direction.Of(formula.Rates(axis.At(first, db)))))));
    }

    private static IEnumerable<Curve> FormulasPointByPoint(
        PlottedPoints points, Direction direction, Func<Gains, double> snrDb) =>
        from duplex in points.Duplexes
        from formula in (Formula[])[Formula.CutSet(duplex), Formula.Paper(duplex)]
        select formula.Dashes(
            points.Channels.Select(gains => new CurvePoint(snrDb(gains), direction.Of(formula.Rates(gains)))));

    private static IEnumerable<Curve> BoundsOfChannels(
        PlottedPoints points, Direction direction, Func<Gains, double> snrDb, bool joined) =>
        from point in points.Measured
        let summary = direction.Of(point)
        where summary.ChannelCutset is not null
        let known = (point.Gains, point.Series.Duplex, Bound: summary.ChannelCutset!.Value, summary.Cutset)
        group known by point.Series.Bench into bench
        where bench.Any(point => Math.Abs(point.Bound - point.Cutset ?? 0) > NotableBits)
        let several = points.Names.Benches > 1
        let means = bench.GroupBy(point => (point.Gains, point.Duplex))
            .Select(same => new CurvePoint(snrDb(same.Key.Gains), same.Average(point => point.Bound)))
        select new Curve(
            several ? $"bound of {points.Names.Of(bench.Key)} as it was" : "bound of the channel as it was",
            several ? Styles.Colour(points.Names.IndexOf(bench.Key)) : Styles.Black,
            [.. means.OrderBy(mean => mean.X)])
        {
            Marker = MarkerShape.OpenDiamond,
            Line = joined ? Styles.Line(1) : null,
        };

    private static IEnumerable<Curve> MissingLinks(PlottedPoints points, Func<Gains, double> snrDb)
    {
        IEnumerable<PointSummary> lost = points.Measured.Where(point => point.Linked == 0);
        CurvePoint[] unlinked = [.. lost.Select(point => new CurvePoint(snrDb(point.Gains), 0)).Distinct()];
        Curve crosses = new("no link", Styles.Grey, unlinked) { Marker = MarkerShape.Eks, Measured = true };
        return unlinked.Length > 0 ? [crosses] : [];
    }
}
