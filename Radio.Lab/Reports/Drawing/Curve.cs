using Radio.Lab.Results;
using ScottPlot;

namespace Radio.Lab.Reports.Drawing;

/// <summary>A point of a curve, with the 95% intervals of whichever coordinates were measured.</summary>
internal readonly record struct CurvePoint(double X, double Y, Interval? YInterval = null, Interval? XInterval = null);

/// <summary>One entry of a chart's legend.</summary>
internal sealed record Curve(string Name, Color Colour, IReadOnlyList<CurvePoint> Points)
{
    public MarkerShape Marker { get; init; } = MarkerShape.None;

    /// <summary>Null leaves the points unjoined.</summary>
    public LinePattern? Line { get; init; }

    /// <summary>It comes from measurement, and not from a formula.</summary>
    public bool Measured { get; init; }
}
