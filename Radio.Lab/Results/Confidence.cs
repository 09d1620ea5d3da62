using MathNet.Numerics.Distributions;
using Radio.Link.Delivery;

namespace Radio.Lab.Results;

/// <summary>What a result knows of one direction's channel, beyond what its slots show.</summary>
/// <param name="Cutset">Its bound.</param>
/// <param name="HasDirectLinks">All three stations share a frequency.</param>
/// <param name="FadingDeviation">What a simulated bench's fading does to a run of this length, in bits.</param>
/// <param name="FadesSlowly">That fading is too slow to show before the first plan.</param>
internal readonly record struct ChannelKnowledge(
    double Cutset, bool HasDirectLinks, double FadingDeviation, bool FadesSlowly = false)
{
    public bool IsUnsteady => HasDirectLinks || FadingDeviation > 0;
}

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

    /// <summary>
    /// The same as a share of the rate, under fading or with direct links, where plans also rest on the losses so far.
    /// </summary>
    private const double UnsteadyPlanShare = 0.025;

    /// <summary>There a run's first plans and its last increments together cost about this many slots' bytes.</summary>
    private const double StartSlots = 2;

    // Slow fading does not show in the sounding, so the first plans have no margin for it, for about this many slots.
    // They then carry nothing or, with luck, more than the long run does. All these were fitted to runs on loopback.
    private const double LearningSlots = 45;
    private const double BestShareOfBound = 0.75;
    private const double LuckyStartShare = 0.6;

    /// <summary>Where the long-run rate lies, judging by one run.</summary>
    /// <param name="traffic">The slots that were measured.</param>
    /// <param name="channel">What is known of the channel besides.</param>
    public static Interval OfRate(TrafficReport traffic, ChannelKnowledge channel = default)
    {
        double rate = traffic.Rate;
        double planDeviation = Math.Max(PlanDeviation, channel.IsUnsteady ? UnsteadyPlanShare * rate : 0);
        Interval spread = Around(rate, double.Hypot(ReachOverTime(traffic, channel.FadingDeviation), Z * planDeviation));

        double learningShare = channel.FadesSlowly ? Math.Min(1, LearningSlots / traffic.Slots) : 0;
        double startAllowance =
            channel.FadesSlowly ? learningShare * Math.Max(0, (BestShareOfBound * channel.Cutset) - rate)
            : channel.IsUnsteady ? rate * Math.Min(1, StartSlots / traffic.Slots)
            : 0;
        double low = Math.Min(spread.Low, rate * (1 - (LuckyStartShare * learningShare)));
        Interval interval = new Interval(low, spread.High + startAllowance).Union(OfRareFailures(traffic));

        // No long run passes the bound.
        double high = channel.Cutset > rate ? Math.Min(interval.High, channel.Cutset) : interval.High;
        return interval with { High = high, StartAllowance = startAllowance };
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

    /// <summary>
    /// Half the interval that the rate's variation in time gives. The batches miss fades that are longer than the run,
    /// and the model misses all that is not fading, so the wider of the two counts.
    /// </summary>
    private static double ReachOverTime(TrafficReport traffic, double modelled)
    {
        double seen = ResultBuilder.Finite(traffic.RateStandardError) ?? 0;
        int batches = (int)Math.Clamp(traffic.Slots, 2, BatchMeans.Batches);
        return Math.Max(StudentFactor(batches) * seen, Z * modelled);
    }

    /// <summary>The batches agree when no block fails, but a short clean run does not prove a loss of zero.</summary>
    private static Interval OfRareFailures(TrafficReport traffic)
    {
        long goodBlocks = traffic.Blocks - traffic.BlockErrors;
        return goodBlocks > 0
            ? OfShare(goodBlocks, traffic.Blocks).Times(traffic.Rate * traffic.Blocks / goodBlocks)
            : Around(traffic.Rate, 0);
    }

    private static double StudentFactor(long trials) => StudentT.InvCDF(0, 1, trials - 1, 0.975);

    private static Interval Around(double centre, double reach) => new(Math.Max(0, centre - reach), centre + reach);
}
