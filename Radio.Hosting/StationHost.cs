using Radio.Hosting.Events;
using Radio.Hosting.Files;
using Radio.Hosting.Recording;

namespace Radio.Hosting;

/// <summary>Runs one station as a process: signals, progress, the live view and the result.</summary>
internal sealed class StationHost(
    StationSetup setup, RecordedStation options, Func<StationSession, StationOutcome> station)
{
    private StationSession? _session;

    private RecordedStation OptionsAsRun => options with { Radio = _session?.RadioInfo };

    /// <returns>The exit code.</returns>
    public static int Run(StationSetup setup, RecordedStation options, Func<StationSession, StationOutcome> station)
    {
        using var stop = new StopSignal(supervised: setup.SupervisorPipe is not null);
        StationHost host = new(setup, options, station);
        return setup.SupervisorPipe is { } pipe
            ? host.RunAsChild(new SupervisorLink(pipe, stop), stop.Token)
            : host.RunAlone(stop.Token);
    }

    private int RunAsChild(SupervisorLink parent, CancellationToken stop)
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

    private int RunAlone(CancellationToken stop)
    {
        TextWriter output = setup.PayloadOnStandardOutput ? Console.Error
            : setup.Json ? new StreamWriter(StandardOutput.Claim())
            : Console.Out;
        StationOutcome outcome;
        try
        {
            outcome = RunWithDisplays(stop);
        }
        catch (Exception error) when (Failure.From(error) is { ExitCode: Failure.RunFailed } failure)
        {
            setup.Laboratory?.PublishFailure(setup, OptionsAsRun, _session?.Monitor.Latest, failure, output);
            throw;
        }

        if (setup.Laboratory is { } laboratory)
        {
            laboratory.Publish(setup, OptionsAsRun, outcome, output);
        }
        else
        {
            output.WriteLine($"{setup.Station.Name()} has finished: {StationProgress.Describe(outcome.Report)}");
        }

        output.Flush();
        return 0;
    }

    private StationOutcome RunWithDisplays(CancellationToken stop)
    {
        using IStationDisplay? live = setup.Live ? setup.Laboratory!.OpenLiveView(setup) : null;
        using var progress = new StationProgress();
        void Show(StationEvent told)
        {
            progress.Show(setup.Station, told);
            live?.Show(setup.Station, told);
        }

        using var monitor = new StationMonitor(Show, setup.Live);
        using var start = new StartWatch(monitor, options.GiveUpSeconds, stop);
        _session = new StationSession(setup, options, monitor, start.Token);
        return start.Guard(() => station(_session));
    }
}
