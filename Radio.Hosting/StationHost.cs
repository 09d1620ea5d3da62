using Radio.Hosting.Events;
using Radio.Hosting.Files;
using Radio.Hosting.Recording;

namespace Radio.Hosting;

/// <summary>Runs one station as a process: signals, progress, the live view and the result.</summary>
internal static class StationHost
{
    /// <returns>The exit code.</returns>
    public static int Run(StationSetup setup, RecordedStation options, Func<StationSession, StationOutcome> station)
    {
        using var stop = new StopSignal(supervised: setup.SupervisorPipe is not null);
        return setup.SupervisorPipe is { } pipe ? RunAsChild(new SupervisorLink(pipe, stop), setup, options, station, stop.Token) : RunAlone(setup, options, station, stop.Token);
    }

    private static int RunAsChild(SupervisorLink parent, StationSetup setup, RecordedStation options, Func<StationSession, StationOutcome> station, CancellationToken stop)
    {
        StationEvent last;
        using (var monitor = new StationMonitor(parent.Tell, setup.Live))
        {
            try
            {
                last = new StationEvent { Outcome = station(new StationSession(setup, options, monitor, stop)) };
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                return Failure.RunFailed;
            }
            catch (Exception error)
            {
                last = new StationEvent { Failure = Failure.From(error) };
            }
        }

        parent.Tell(last);
        return last.Failure?.ExitCode ?? 0;
    }

    private static int RunAlone(StationSetup setup, RecordedStation options, Func<StationSession, StationOutcome> station, CancellationToken stop)
    {
        TextWriter output = setup.PayloadOnStandardOutput ? Console.Error : setup.Json ? new StreamWriter(StandardOutput.Claim()) : Console.Out;
        StationSession session;
        StationOutcome outcome;
        using (IStationDisplay? live = setup.Live ? setup.Laboratory!.OpenLiveView(setup) : null)
        using (var progress = new StationProgress())
        using (var monitor = new StationMonitor(told => Show(told, progress, live), setup.Live))
        using (var start = new StartWatch(monitor, options.GiveUpSeconds, stop))
        {
            session = new StationSession(setup, options, monitor, start.Token);
            outcome = start.Guard(() => station(session));
        }

        if (setup.Laboratory is { } laboratory)
        {
            laboratory.Publish(setup, options with { Radio = session.RadioInfo }, outcome, output);
        }
        else
        {
            output.WriteLine($"{setup.Station.Name()} has finished: {StationProgress.Describe(outcome.Report)}");
        }

        output.Flush();
        return 0;

        void Show(StationEvent told, IStationDisplay progress, IStationDisplay? live)
        {
            progress.Show(setup.Station, told);
            live?.Show(setup.Station, told);
        }
    }
}
