using Radio.Hosting.Reporting;
using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>Each station that reported.</summary>
internal sealed record StationResults(StationResult? A, StationResult? B, StationResult? Relay)
{
    public IEnumerable<(Station Station, StationResult Result)> Reported() =>
        Enum.GetValues<Station>().Zip([A, B, Relay])
            .Where(pair => pair.Second is not null)
            .Select(pair => (pair.First, pair.Second!));
}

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
    /// <summary>Results from before this field lack it. They read as clean, and equal to one another.</summary>
    public IReadOnlyList<Trouble> Troubles
    {
        get;
        init => field = value is { Count: > 0 } ? value : [];
    } = [];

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
