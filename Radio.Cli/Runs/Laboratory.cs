using Radio.Devices.Profiles;
using Radio.Hosting;
using Radio.Hosting.Events;
using Radio.Hosting.Recording;
using Radio.Hosting.Reporting;
using Radio.Lab.Live;
using Radio.Lab.Results;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Cli.Runs;

/// <summary>The live view and the result of a station that was started by hand.</summary>
internal sealed class Laboratory : ILaboratory
{
    public IStationDisplay OpenLiveView(StationSetup setup)
    {
        var live = new LiveView(setup.LivePort, setup.Radio.SampleRateHz);
        Log.Line($"Live view: {live.Address}");
        return live;
    }

    public void RequireRoom(string folder, Station station) =>
        OutputFolder.RequireRoomForResult(folder, ResultAuthor.Of(station));

    public void Publish(StationSetup setup, RecordedStation options, StationOutcome outcome, TextWriter output)
    {
        RunResult result = ResultOf(setup, options, outcome.Report);
        if (options.FollowsSweep == true && !setup.Json)
        {
            output.WriteLine("The sweep has ended. Its results are at the relay.");
        }
        else
        {
            ResultTable.Print(result, setup.Json, output);
        }

        Save(setup, result);
    }

    public void PublishFailure(
        StationSetup setup, RecordedStation options, StationReport? latest, Failure failure, TextWriter output)
    {
        latest ??= new StationReport { Station = setup.Station, State = "searching" };
        RunResult result = ResultBuilder.Abandoned(ResultOf(setup, options, latest), failure.Message);
        if (setup.Json)
        {
            ResultTable.Print(result, json: true, output);
        }

        if (ResultFile.IsWorthSavingAfterFailure(result, setup.OutFolder))
        {
            Save(setup, result);
        }
    }

    private static void Save(StationSetup setup, RunResult result)
    {
        if (setup.OutFolder is { } folder
            && ResultFile.WriteAsStation(folder, setup.Station, result) is var name and not ResultFile.Name)
        {
            Log.Line($"Another station's result is in '{folder}', so this one's is {name}.");
        }
    }

    private static RunResult ResultOf(StationSetup setup, RecordedStation options, StationReport report)
    {
        StationReport? ReportOf(Station station) => station == setup.Station ? report : null;
        string? SentBy(Station station) => station == setup.Station ? setup.SendPath : null;
        var settings = new RunSettings
        {
            Scheme = options.Scheme,
            Duplex = report.Duplex,
            Weight = options.Weight,
            Seconds = options.SendSeconds,
            SampleRate = setup.Radio.SampleRateHz,
            Realtime = options.Radio?.Paced ?? false,
            Profile = setup.ProfilePath,
            SendA = SentBy(Station.A),
            SendB = SentBy(Station.B),
        };
        return ResultBuilder.Build(
            settings, seed: null, ReportOf(Station.A), ReportOf(Station.B), ReportOf(Station.Relay));
    }
}
