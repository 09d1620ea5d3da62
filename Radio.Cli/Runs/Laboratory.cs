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

    public void Publish(StationSetup setup, RecordedStation options, StationOutcome outcome, TextWriter output)
    {
        StationReport? ReportOf(Station station) => station == setup.Station ? outcome.Report : null;
        string? SentBy(Station station) => station == setup.Station ? setup.SendPath : null;
        var settings = new RunSettings
        {
            Scheme = options.Scheme,
            Weight = options.Weight,
            Seconds = options.SendSeconds,
            SampleRate = setup.Radio.SampleRateHz,
            Realtime = options.Radio?.Paced ?? false,
            Profile = setup.ProfilePath,
            SendA = SentBy(Station.A),
            SendB = SentBy(Station.B),
        };
        RunResult result = ResultBuilder.Build(settings, seed: null, ReportOf(Station.A), ReportOf(Station.B), ReportOf(Station.Relay));
        ResultTable.Print(result, setup.Json, output);
        if (setup.OutFolder is { } folder)
        {
            ResultFile.Write(folder, result);
        }
    }
}
