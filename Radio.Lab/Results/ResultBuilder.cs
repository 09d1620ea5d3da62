using Radio.Devices.Soapy.Binding;
using Radio.Dsp.Ofdm;
using Radio.Hosting;
using Radio.Hosting.Reporting;
using Radio.Link.Delivery;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>The one place where the stations' reports meet the true gains and become a result.</summary>
internal static class ResultBuilder
{
    /// <summary>Any report may be missing. The relay stops at an arbitrary moment, so it only fills in what no node knows.</summary>
    /// <param name="settings">What was asked for.</param>
    /// <param name="seed">Null where nothing was seeded.</param>
    /// <param name="a">Node A's last report; what it received is the direction B to A.</param>
    /// <param name="b">Node B's last report.</param>
    /// <param name="relay">The relay's last report.</param>
    /// <param name="trueGains">The medium's gains, on loopback.</param>
    public static RunResult Build(
        RunSettings settings,
        long? seed,
        StationReport? a,
        StationReport? b,
        StationReport? relay = null,
        Gains? trueGains = null)
    {
        StationReport[] all = [.. new[] { a, b, relay }.OfType<StationReport>()];
        StationReport?[] witnesses = a is null && b is null ? [relay] : [a, b];
        LinkGains? measured = all.Length > 0 ? MeasuredGains(a, b, witnesses) : null;
        Gains? gains = trueGains ?? measured?.ToGains();
        RatePair? cutset = gains is null ? null : Bounds.CutSet(gains.Value);
        RatePair? paper = gains is null ? null : Bounds.Paper(gains.Value);
        double bandwidth = settings.SampleRate * Numerology.UsedShare;
        double? linkUpSeconds = witnesses.Max(report => report?.LinkUpSeconds);

        // The node that received more has seen more frames. The other may have seen none that carried data.
        StationReport?[] busiestFirst = [.. witnesses.OrderByDescending(report => report?.Received?.DataCells ?? 0)];
        PlanSummary? plan = busiestFirst.Select(report => report?.MainPlan).FirstOrDefault(summary => summary is not null);
        return new RunResult
        {
            Format = RunResult.CurrentFormat,
            Version = RunResult.CurrentVersion,
            AirInterface = FrameLayout.AirVersion,
            Status = all.Length == 0 ? RunStatus.TheoryOnly : (linkUpSeconds is null ? RunStatus.NoLink : RunStatus.Ok),
            Seed = seed,
            Settings = settings,
            Scheme = plan?.Scheme,
            Plan = plan?.Description,
            TrueGainsDb = trueGains is null ? null : LinkGains.From(trueGains.Value),
            MeasuredGainsDb = measured,
            SampleRate = settings.SampleRate,
            Bandwidth = bandwidth,
            LinkUpSeconds = linkUpSeconds,
            AirSeconds = witnesses.Max(report => report?.Received?.AirSeconds),
            WallSeconds = witnesses.Max(report => report?.Received?.WallSeconds),
            DroppedSamples = all.Sum(report => report.Radio.DroppedSamples - report.DroppedBeforeLinkUp),
            Ab = Direction(b?.Received, a?.AcknowledgedBytes, cutset?.Ab, paper?.Ab, bandwidth),
            Ba = Direction(a?.Received, b?.AcknowledgedBytes, cutset?.Ba, paper?.Ba, bandwidth),
            Stations = all.Length > 0 ? new(StationResult.From(a), StationResult.From(b), StationResult.From(relay)) : null,
        };
    }

    /// <summary>The formulas alone, with null for everything that takes a measurement.</summary>
    public static RunResult TheoryOnly(RunSettings settings, long? seed, Gains gains) => Build(settings, seed, null, null, null, gains);

    /// <summary>The stations ran and nothing got through, which is a rate of zero.</summary>
    public static RunResult NoLink(RunSettings settings, long? seed, Gains gains, string reason)
    {
        static DirectionResult Nothing(DirectionResult bounds) => bounds with { Bytes = 0, Rate = 0, NetRate = 0, Gap = bounds.Cutset };
        RunResult formulas = TheoryOnly(settings, seed, gains);
        return formulas with { Status = RunStatus.NoLink, Failure = reason, Ab = Nothing(formulas.Ab), Ba = Nothing(formulas.Ba) };
    }

    /// <summary>JSON has no NaN and no infinity, and neither is a measurement.</summary>
    public static double? Finite(double? value) => value is double number && double.IsFinite(number) ? number : null;

    private static LinkGains MeasuredGains(StationReport? a, StationReport? b, StationReport?[] witnesses)
    {
        // A is at one end of h1, h3 and h5, and B at one end of the others; each has the fresher figure for its own.
        double? Link(int index) => witnesses.Prepend(index % 2 == 0 ? a : b)
            .Select(report => Finite(report?.MeasuredGainsDb.ElementAtOrDefault(index)))
            .FirstOrDefault(db => db is not null);

        return new LinkGains(Link(0), Link(1), Link(2), Link(3), Link(4), Link(5));
    }

    private static DirectionResult Direction(TrafficReport? traffic, long? acknowledgedBytes, double? cutset, double? paper, double bandwidth)
    {
        DirectionResult known = new() { Bytes = acknowledgedBytes, Cutset = cutset, PaperRate = paper };
        if (traffic is null)
        {
            return known;
        }

        double rate = traffic.Rate;
        double netRate = traffic.BusySeconds > 0 ? 8.0 * traffic.Bytes / (traffic.BusySeconds * bandwidth) : 0;
        bool used = traffic.DataCells > 0;
        Interval? interval = used ? Interval.OfRate(traffic) : null;
        return known with
        {
            Bytes = traffic.Bytes,
            Rate = rate,
            RateInterval = interval,
            NetRate = netRate,
            NetRateInterval = interval?.Times(rate > 0 ? netRate / rate : 1),
            Gap = cutset - rate,
            Blocks = traffic.Blocks,
            BlockErrors = traffic.BlockErrors,
            GapBudget = used && cutset is double bound ? GapBudget.From(bound, traffic.Budget, rate, netRate) : null,
        };
    }
}
