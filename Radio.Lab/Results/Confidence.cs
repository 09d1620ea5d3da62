using MathNet.Numerics.Distributions;
using Radio.Link.Delivery;

namespace Radio.Lab.Results;

/// <summary>Makes 95% confidence intervals.</summary>
internal static class Confidence
{
    /// <summary>The two-sided 95% point of the normal distribution.</summary>
    private const double Z = 1.959964;

    /// <summary>
    /// Another seed gives other gain estimates, and so perhaps a neighbouring code rate, which no one run can see.
    /// This is the standard deviation of the rate between seeds on still channels, in bits.
    /// </summary>
    private const double PlanDeviation = 0.025;

    /// <summary>Where the long-run rate lies, judging by one run.</summary>
    /// <param name="traffic">The slots that were measured.</param>
    /// <param name="fadingDeviation">What the bench's fading is known to do to a run of this length, in bits.</param>
    public static Interval OfRate(TrafficReport traffic, double fadingDeviation = 0)
    {
        int batches = (int)Math.Clamp(traffic.Slots, 2, BatchMeans.Batches);
        double seen = StudentFactor(batches) * (ResultBuilder.Finite(traffic.RateStandardError) ?? 0);
        double reach = double.Hypot(Math.Max(seen, Z * fadingDeviation), Z * PlanDeviation);
        Interval spread = Around(traffic.Rate, reach);

        // The batches agree when no block fails, but a short clean run does not prove a loss of zero.
        long goodBlocks = traffic.Blocks - traffic.BlockErrors;
        return goodBlocks > 0
            ? spread.Union(OfShare(goodBlocks, traffic.Blocks).Times(traffic.Rate * traffic.Blocks / goodBlocks))
            : spread;
    }

    /// <summary>Student's interval for the mean of independent trials of a quantity that cannot be negative.</summary>
    public static Interval OfMean(double mean, double standardDeviation, long trials) =>
        Around(mean, StudentFactor(trials) * standardDeviation / Math.Sqrt(trials));

    /// <summary>Wilson's interval for the chance of an event.</summary>
    public static Interval OfShare(double events, double trials)
    {
        double share = events / trials;
        double pull = Z * Z / trials;
        double centre = (share + (pull / 2)) / (1 + pull);
        double reach = Z * Math.Sqrt(((share * (1 - share)) + (pull / 4)) / trials) / (1 + pull);
        return Around(centre, reach);
    }

    private static double StudentFactor(long trials) => StudentT.InvCDF(0, 1, trials - 1, 0.975);

    private static Interval Around(double centre, double reach) => new(Math.Max(0, centre - reach), centre + reach);
}
