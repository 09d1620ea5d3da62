using MathNet.Numerics.Distributions;
using Radio.Link.Delivery;

namespace Radio.Lab.Results;

/// <summary>What a result knows of one direction's channel, beyond what its slots show.</summary>
/// <param name="Cutset">Its bound.</param>
/// <param name="HasDirectLinks">All three stations share a frequency.</param>
/// <param name="FadingDeviation">What a simulated bench's fading does to a run of this length, in bits.</param>
/// <param name="FadesSlowly">That fading is too slow to show before the first plan.</param>
internal readonly record struct ChannelKnowledge(
    double Cutset, bool HasDirectLinks, double FadingDeviation, bool FadesSlowly = false);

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

    /// <summary>The same with direct links, whose plans also rest on the canceller and on the losses so far.</summary>
    private const double PlanDeviationWithDirectLinks = 0.15;

    // Slow fading does not show in the sounding, so the first plans have no margin for it, for about this many slots.
    // They then carry nothing or, with luck, more than the long run does. The shares were fitted to runs on loopback.
    private const double LearningSlots = 35;
    private const double BestShareOfBound = 0.75;
    private const double LuckyStartShare = 0.7;

    /// <summary>Six batches show a deviation over twice the true one in about one run in a thousand.</summary>
    private const double LargestPlausibleRatio = 2;

    /// <summary>Where the long-run rate lies, judging by one run.</summary>
    /// <param name="traffic">The slots that were measured.</param>
    /// <param name="channel">What is known of the channel besides.</param>
    public static Interval OfRate(TrafficReport traffic, ChannelKnowledge channel = default)
    {
        double planDeviation = channel.HasDirectLinks ? PlanDeviationWithDirectLinks : PlanDeviation;
        double reach = double.Hypot(ReachOverTime(traffic, channel.FadingDeviation), Z * planDeviation);
        Interval spread = Around(traffic.Rate, reach);
        if (channel.FadesSlowly)
        {
            double learningShare = Math.Min(1, LearningSlots / traffic.Slots);
            double room = Math.Max(0, (BestShareOfBound * channel.Cutset) - spread.High);
            spread = new(spread.Low * (1 - (LuckyStartShare * learningShare)), spread.High + (learningShare * room));
        }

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

    /// <summary>
    /// Half the interval that the rate's variation in time gives. Where the batches are plausible under the fading's
    /// model, they count for a third beside it. Otherwise something else moves the rate, and they stand alone.
    /// </summary>
    private static double ReachOverTime(TrafficReport traffic, double modelled)
    {
        double seen = ResultBuilder.Finite(traffic.RateStandardError) ?? 0;
        int batches = (int)Math.Clamp(traffic.Slots, 2, BatchMeans.Batches);
        double pooled = Math.Sqrt(((2 * modelled * modelled) + (seen * seen)) / 3);
        return seen > LargestPlausibleRatio * modelled ? StudentFactor(batches) * seen : Z * Math.Max(modelled, pooled);
    }

    private static double StudentFactor(long trials) => StudentT.InvCDF(0, 1, trials - 1, 0.975);

    private static Interval Around(double centre, double reach) => new(Math.Max(0, centre - reach), centre + reach);
}
