using Radio.Link.Delivery;

namespace Radio.Lab.Results;

/// <summary>A 95% confidence interval.</summary>
internal sealed record Interval(double Low, double High)
{
    // The two-sided 95% point of the normal distribution.
    private const double Z = 1.959964;

    /// <summary>
    /// Covers two intervals. The spread over frames allows for blocks that fail together, but is zero when none fails.
    /// Wilson's interval for the share of good blocks knows that a short clean run does not prove a loss of zero.
    /// </summary>
    public static Interval OfRate(TrafficReport traffic)
    {
        (double rate, double blocks) = (traffic.Rate, traffic.Blocks);
        double spread = Z * (ResultBuilder.Finite(traffic.RateStandardError) ?? 0);
        (double low, double high) = (Math.Max(0, rate - spread), rate + spread);
        if (traffic.Blocks <= traffic.BlockErrors)
        {
            return new Interval(low, high);
        }

        double good = 1 - (traffic.BlockErrors / blocks);
        double pull = Z * Z / blocks;
        double centre = (good + (pull / 2)) / (1 + pull);
        double reach = Z * Math.Sqrt(((good * (1 - good)) + (pull / 4)) / blocks) / (1 + pull);
        return new Interval(Math.Min(low, rate * (centre - reach) / good), Math.Max(high, rate * (centre + reach) / good));
    }

    public Interval Times(double factor) => new(Low * factor, High * factor);
}
