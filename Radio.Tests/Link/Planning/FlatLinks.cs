using Radio.Dsp;
using Radio.Link;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Schemes;
using Radio.Schemes.Backward;
using Radio.Schemes.Planning;
using Radio.Tests.Loopback;
using Radio.Theory;

namespace Radio.Tests.Link.Planning;

/// <summary>What a relay would measure on flat, steady links.</summary>
internal static class FlatLinks
{
    public static FrameLayout TwoBands { get; } = new(AirInterface.Newest, inBand: false);

    public static FrameLayout OneBand { get; } = new(AirInterface.Newest, inBand: true);

    public static Measurements At(Gains gains, double misalignment = 0) => new(
        new(Node(gains.H1Db, gains.H3Db, gains.H5Db), Node(gains.H2Db, gains.H4Db, gains.H6Db)),
        misalignment,
        gains.HasDirectLink ? OneBand : TwoBands,
        Grouping.Best(0, 3, BackwardDecoder.MostWaitingSlots));

    public static IEnumerable<Gains> Random(int count, double fromDb, double toDb)
    {
        Random random = new(count);
        double Next() => double.Lerp(fromDb, toDb, random.NextDouble());
        return Enumerable.Range(0, count).Select(_ => new Gains(Next(), Next(), Next(), Next()));
    }

    public static LinkPlan Plan(Measurements measured, SchemeChoice choice, double? weight = null) =>
        Planner.Plan(measured, Margins.Least, choice, weight);

    public static PerNode<double> Rates(this LinkPlan plan) =>
        plan is null ? default : new(
            plan.Budget(Station.A, TwoBands.DataCells).Payload, plan.Budget(Station.B, TwoBands.DataCells).Payload);

    private static NodeMeasurements Node(double uplinkDb, double downlinkDb, double? directDb)
    {
        double snr = Decibels.ToPower(uplinkDb);
        return new() { Uplink = snr, Shape = UplinkShape.Flat(snr), Heard = new(downlinkDb, downlinkDb, directDb ?? -100, directDb ?? -100) };
    }
}
