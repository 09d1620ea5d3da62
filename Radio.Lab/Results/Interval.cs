namespace Radio.Lab.Results;

/// <summary>A 95% confidence interval.</summary>
internal sealed record Interval(double Low, double High)
{
    public Interval Times(double factor) => new(Low * factor, High * factor);

    /// <summary>The smallest interval that holds both.</summary>
    public Interval Union(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));
}
