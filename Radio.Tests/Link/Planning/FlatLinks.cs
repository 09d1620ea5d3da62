using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Schemes;
using Radio.Schemes.Planning;
using Radio.Tests.Loopback;
using Radio.Theory;

namespace Radio.Tests.Link.Planning;

/// <summary>What a relay would measure on flat, steady links.</summary>
internal static class FlatLinks
{
    public static Measurements At(Gains gains, double misalignment = 0) => new(
        new(Node(gains.H1Db, gains.H3Db, gains.H5Db), Node(gains.H2Db, gains.H4Db, gains.H6Db)),
        misalignment,
        gains.HasDirectLink,
        (gains.HasDirectLink ? FrameLayout.OneBand : FrameLayout.TwoBands).DataCells,
        Grouping.Best(0, 3, LinkPlan.MostWaitingSlots));

    public static IEnumerable<Gains> Random(int count, double fromDb, double toDb)
    {
        Random random = new(count);
        double Next() => double.Lerp(fromDb, toDb, random.NextDouble());
        return Enumerable.Range(0, count).Select(_ => new Gains(Next(), Next(), Next(), Next()));
    }

    public static LinkPlan Plan(Measurements measured, SchemeChoice choice, double? weight = null) => Planner.Plan(measured, Margins.Least, choice, weight);

    public static PerNode<double> Rates(this LinkPlan plan) =>
        plan is null ? default : new(plan.Budget(Station.A, FrameLayout.TwoBands.DataCells).Payload, plan.Budget(Station.B, FrameLayout.TwoBands.DataCells).Payload);

    private static NodeMeasurements Node(double uplinkDb, double downlinkDb, double? directDb)
    {
        ChannelTracker tracker = new(References.Sync(Station.A));
        tracker.Train(References.Sync(Station.A));
        double snr = Decibels.ToPower(uplinkDb);
        return new() { Uplink = snr, PrecodedSnr = snr, Precoder = Precoder.For(tracker, snr), Heard = new(downlinkDb, downlinkDb, directDb ?? -100, directDb ?? -100) };
    }
}
