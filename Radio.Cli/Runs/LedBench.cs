using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Hosting;
using Radio.Hosting.Events;
using Radio.Lab.Sweeps;
using Radio.Relay;
using Radio.Relay.Sweeps;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Cli.Runs;

/// <summary>
/// The stations of a sweep that the relay leads. It runs in this process, and each node in a child or elsewhere.
/// </summary>
/// <param name="bench">The profile.</param>
/// <param name="duplex">The profile's, or the one given in its place.</param>
/// <param name="startsNodes">False where the nodes are started by hand.</param>
internal sealed class LedBench(Bench bench, Duplex duplex, bool startsNodes)
{
    public void Run(SweepScript script, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        List<StationProcess> nodes = [];
        try
        {
            foreach (Station role in startsNodes ? [Station.A, Station.B] : (Station[])[])
            {
                nodes.Add(StartNode(role));
            }

            Thread watch = Background.Start("nodes", () => StopIfOneFails(nodes, stop));
            try
            {
                RunRelay(startsNodes ? script with { JoinSeconds = script.RejoinSeconds } : script, stop.Token);
                cancellation.ThrowIfCancellationRequested();
                if (stop.IsCancellationRequested)
                {
                    StationProcess failed = nodes.First(HasFailed);
                    throw (failed.Failure ?? failed.Disappearance).ToException();
                }
            }
            finally
            {
                stop.Cancel();
                watch.Join();
            }
        }
        finally
        {
            nodes.ForEach(node => node.AskToStop());
            nodes.ForEach(node => node.Dispose());
        }
    }

    private static bool HasFailed(StationProcess node) => node.Ended.IsCompleted && node.Outcome is null;

    private static void StopIfOneFails(List<StationProcess> nodes, CancellationTokenSource stop)
    {
        const int pollMilliseconds = 100;
        while (!stop.Token.WaitHandle.WaitOne(pollMilliseconds))
        {
            if (nodes.Any(HasFailed))
            {
                stop.Cancel();
            }
        }
    }

    private static void ShowMessage(Station station, StationEvent told)
    {
        if (told.Message is { } message)
        {
            Log.Line($"{station.Name()}: {message}");
        }
    }

    private StationProcess StartNode(Station role)
    {
        string profile = File.Exists(bench.Path) ? Path.GetFullPath(bench.Path) : bench.Path!;
        string[] arguments =
            ["node", "--role", Profile.KeyOf(role), "--follow", "--profile", profile, "--duplex", duplex.Name()];
        return new StationProcess(role, arguments, ShowMessage);
    }

    private void RunRelay(SweepScript script, CancellationToken stop)
    {
        if (!startsNodes)
        {
            Log.Line("Waiting for the nodes. Start each with 'relaysdr node --role a|b --follow' and this profile.");
        }

        using StationMonitor monitor = new(told => ShowMessage(Station.Relay, told), withSignals: false);
        try
        {
            StationRadio boards = StationRadio.FromProfile(Station.Relay, bench.Path!, sampleRateHz: null, duplex);
            using IRadio radio = boards.Open(monitor.OnMessage, stop);
            RelayOptions options = new(SchemeChoice.Auto)
            {
                Sweep = script,
                Observer = monitor,
                ParallelDecoding = !startsNodes || StationSession.HasCoresToSpare,
            };
            RelayStation.Run(options, radio, stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The caller knows why.
        }
    }
}
