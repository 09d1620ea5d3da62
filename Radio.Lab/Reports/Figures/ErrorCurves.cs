using Radio.Lab.Reports.Drawing;
using Radio.Lab.Results;
using Radio.Lab.Summaries;
using Radio.Theory;

namespace Radio.Lab.Reports.Figures;

/// <summary>The share of blocks that failed under a fixed plan.</summary>
internal static class ErrorCurves
{
    public static Chart Draw(PlottedPoints points, Direction direction)
    {
        (string label, Func<Gains, double> snrDb) = points.AbscissaFor(direction);
        CurvePoint? Errors(PointSummary point) =>
            direction.Of(point) is { Blocks: > 0 and long blocks, BlockErrors: long errors }
            ? new CurvePoint(snrDb(point.Gains), (double)errors / blocks, Confidence.OfShare(errors, blocks))
            : null;

        Curve[] curves = [.. points.Curves(Errors, joinable: points.Axes is [_])];
        string title = $"Block errors from {direction.Name}";
        return new Chart(title, label, "Block error rate", curves) { Logarithmic = true };
    }
}
