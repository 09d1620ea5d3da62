using Radio.Hosting.Reporting;
using Radio.Theory;

namespace Radio.Hosting.Events;

/// <summary>A lone station's log: what it is waiting for, each new plan, and how far it has got.</summary>
internal sealed class StationProgress : IStationDisplay
{
    private string? _state;
    private string? _scheme;

    public static string Describe(StationReport report) => report.Received is { } received
        ? $"{report.RadioSeconds:0.0} s, sent {Words.Bytes(report.AcknowledgedBytes)}, " +
            $"received {Words.Bytes(received.Bytes)} at {received.Rate:0.00} bits per cell"
        : $"{report.RadioSeconds:0.0} s, {report.Outages} outages, {report.DroppedFrames} dropped frames";

    public void Show(Station station, StationEvent told)
    {
        if (told.Message is { } message)
        {
            Log.Line(message);
        }

        if (told.Report is not { } report)
        {
            return;
        }

        if (report.State != _state && Announcement(report) is { } announcement)
        {
            Log.Line(announcement);
        }

        if (report.Plan is { } plan && plan.Scheme != _scheme)
        {
            Log.Line($"Plan: {plan.Scheme} ({plan.Description})");
            _scheme = plan.Scheme;
        }

        _state = report.State;
        if (report.State == "up")
        {
            Log.Progress(Describe(report));
        }
    }

    public void Dispose() => Log.EndProgress();

    private static string? Announcement(StationReport report) => (report.State, report.Station) switch
    {
        ("up", _) => "The link is up.",
        ("searching" or "ranging", Station.Relay) => "Waiting for both nodes.",
        ("sounding", _) => "Measuring the links.",
        ("searching", _) => "Waiting for the relay's signal.",
        ("ranging", _) => "Found the relay. Waiting for it to hear both nodes.",
        _ => null,
    };
}
