using System.Text.Json.Serialization;

namespace Radio.Lab.Results;

/// <summary>A 95% confidence interval.</summary>
internal sealed record Interval(double Low, double High)
{
    /// <summary>
    /// How far a run's start may have kept it below the long run. Every repeat starts alike, so no mean removes this.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double StartAllowance { get; init; }

    public Interval Times(double factor) =>
        new(Low * factor, High * factor) { StartAllowance = StartAllowance * factor };

    /// <summary>The smallest interval that holds both.</summary>
    public Interval Union(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));
}
