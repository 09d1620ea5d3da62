using System.Text.Json.Serialization;
using Radio.Hosting.Events;
using Radio.Hosting.Reporting;
using Radio.Lab.Reports;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Lab.Live;

/// <summary>Everything that the page draws. The true gains are there only when this process holds the medium.</summary>
internal sealed record LiveState(
    double SampleRate,
    double[]? TrueGainsDb,
    IReadOnlyList<double?> MeasuredGainsDb,
    PlanSummary? Plan,
    RatePoint[] Ab,
    RatePoint[] Ba,
    StationView[] Stations,
    string[] Messages)
{
    public int Format { get; } = 1;
}

internal sealed record StationView(StationReport Report, SignalView? Signals);

/// <summary>One direction at one moment, in bits per data cell.</summary>
/// <param name="Seconds">Air time.</param>
/// <param name="Rate">Measured over the last two seconds; null where no data cells were counted.</param>
/// <param name="Planned">What the plan in force predicts.</param>
/// <param name="PaperRate">The paper's formula at the gains of the moment.</param>
/// <param name="Cutset">The bound at those gains.</param>
internal readonly record struct RatePoint(
    double Seconds, double? Rate, double? Planned, double? PaperRate, double? Cutset);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    UseStringEnumConverter = true)]
[JsonSerializable(typeof(LiveState))]
internal sealed partial class LiveStateJson : JsonSerializerContext;
