using Radio.Devices;
using Radio.Hosting;
using Radio.Hosting.Events;
using Radio.Hosting.Payloads;
using Radio.Lab.Live;
using Radio.Lab.Results;
using Radio.Loopback;
using Radio.Theory;

namespace Radio.Cli.Runs;

/// <summary>Carries out a <see cref="RunPlan"/>: the medium in this process, and each station in one of its own.</summary>
internal sealed class Experiment(RunPlan plan)
{
    private const double NoticeableLagSeconds = 0.25;

    private volatile bool _gainsWereMoved;

    public RunResult Run(CancellationToken stop)
    {
        using Medium? medium = plan.Medium is null ? null : new Medium(plan.Medium);
        using MediumServer? server = medium is null ? null : new MediumServer(medium);
        using LiveView? live = plan.Live ? OpenLiveView(medium) : null;
        using var progress = new RunProgress(plan);
        using var files = new ReceivedFiles(plan);
        void Show(Station station, StationEvent told)
        {
            progress.Show(station, told);
            live?.Show(station, told);
        }

        var stations = new Stations(station => new StationProcess(station, plan.ArgumentsFor(station, server?.Port, files.PathFor(station)), Show));
        using (stations)
        {
            try
            {
                stations.WaitForNodes(stop);
                RequireSameBytes(stations.A, stations.B);
                RequireSameBytes(stations.B, stations.A);
            }
            catch (OperationCanceledException) when (plan.Endless && stations.A.LatestReport?.LinkUpSeconds is not null && stations.B.LatestReport?.LinkUpSeconds is not null)
            {
                // This is how such a run ends. Its result is what the nodes had counted by then.
            }
        }

        if (medium?.Failure is { } failure)
        {
            throw failure;
        }

        if (medium?.WorstLagSeconds > NoticeableLagSeconds)
        {
            Log.Line($"The medium fell up to {medium.WorstLagSeconds:0.00} s behind the wall clock. For true real time, lower the sample rate or free the processor.");
        }

        files.Commit();
        RunResult result = ResultOf(stations);
        return medium is null || _gainsWereMoved ? result : result.WithChannelCutset(medium);
    }

    private static void RequireSameBytes(StationProcess sender, StationProcess receiver)
    {
        if (sender.Outcome!.SentDigest != receiver.Outcome!.ReceivedDigest)
        {
            throw new RunFailedException($"What node {receiver.Station} received is not what node {sender.Station} sent, so it has been discarded. Please report this.");
        }
    }

    private static LatencyResult? LatencyAt(StationProcess receiver) =>
        receiver.Outcome?.Latency is LatencySummary probes ? new LatencyResult(probes.Probes, probes.MedianMs, probes.P99Ms, probes.MaxMs) : null;

    private LiveView OpenLiveView(Medium? medium)
    {
        void SetGains(Gains gains)
        {
            medium.SetGains(gains);
            _gainsWereMoved = true;
        }

        var live = new LiveView(plan.LivePort, plan.Settings.SampleRate, medium is null ? null : (medium.Gains, SetGains));
        Log.Line($"Live view: {live.Address}{(plan.Endless ? " (Ctrl-C ends the run)" : "")}");
        return live;
    }

    private RunResult ResultOf(Stations stations)
    {
        RunResult result = ResultBuilder.Build(
            plan.Settings, plan.Medium?.Seed, stations.A.LatestReport, stations.B.LatestReport, stations.Relay.LatestReport, _gainsWereMoved ? null : plan.Medium?.Gains);
        if (_gainsWereMoved)
        {
            Log.Line("The gains were moved during the run, so no one bound applies to its rates, and the result has none.");
        }

        return result with { Ab = Complete(result.Ab, stations.B), Ba = Complete(result.Ba, stations.A) };
    }

    private DirectionResult Complete(DirectionResult direction, StationProcess receiver) =>
        (_gainsWereMoved ? direction with { Cutset = null, PaperRate = null, Gap = null, GapBudget = null } : direction) with { Latency = LatencyAt(receiver) };
}
