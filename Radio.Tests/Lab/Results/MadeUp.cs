using Radio.Hosting.Reporting;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;
using Radio.Link.Delivery;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Tests.Lab.Results;

/// <summary>Invented reports, for testing the bookkeeping around the stations without running them.</summary>
internal static class MadeUp
{
    public static StationReport Node(Station station, long bytes) => new()
    {
        Station = station,
        State = "done",
        MainPlan = new(1, "amplify", "made up", 0, 0),
        LinkUpSeconds = 0.2,
        MeasuredGainsDb = [30.1, 14.9, 20.2, 29.8],
        AcknowledgedBytes = 77,
        Received = new TrafficReport
        {
            Bytes = bytes,
            Blocks = 100,
            BlockErrors = 2,
            Slots = 100,
            DataCells = 1_300_000,
            BusySeconds = 1,
            AirSeconds = station == Station.A ? 1.0 : 1.5,
            WallSeconds = station == Station.A ? 0.7 : 0.6,
            RateStandardError = 0.05,
            Budget = new RateBudget(IdealScheme: 8, RealCodes: 7, RealQuantiser: 6.5, Coded: 6.25, Payload: 6.125),
        },
    };

    /// <summary>A result whose rates depend on the seed, as a measured one's do.</summary>
    public static RunResult Measure(ExchangeSettings settings, CancellationToken cancellation = default)
    {
        cancellation.ThrowIfCancellationRequested();
        (long seed, Radio.Theory.Gains gains) = (settings.Medium.Seed, settings.Medium.Gains);
        return gains.H2Db < 0
            ? ResultBuilder.NoLink(settings.ToRunSettings(), seed, gains, "B is too weak.")
            : ResultBuilder.Build(
                settings.ToRunSettings(), seed, Node(Station.A, seed % 100_000), Node(Station.B, 325_000), null, gains);
    }
}
