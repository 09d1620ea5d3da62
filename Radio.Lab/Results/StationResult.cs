using Radio.Hosting.Reporting;

namespace Radio.Lab.Results;

/// <summary>Each station that reported.</summary>
internal sealed record StationResults(StationResult? A, StationResult? B, StationResult? Relay);

/// <summary>One station's faults, and its self-interference cancellation. See <see cref="StationReport"/>.</summary>
internal sealed record StationResult(
    long Overflows,
    long Underflows,
    long LateBursts,
    long DroppedSamples,
    long ClippedSamples,
    long DroppedFrames,
    long Outages,
    double? CancellationDb,
    double? ResidualDb)
{
    public IReadOnlyList<Trouble> Troubles { get; init; } = [];

    public static StationResult? From(StationReport? report) => report is null ? null : new(
        report.Radio.Overflows,
        report.Radio.Underflows,
        report.Radio.LateBursts,
        report.Radio.DroppedSamples,
        report.Radio.ClippedSamples,
        report.DroppedFrames,
        report.Outages,
        ResultBuilder.Finite(report.CancellationDb),
        ResultBuilder.Finite(report.ResidualDb))
    {
        Troubles = report.Troubles,
    };
}
