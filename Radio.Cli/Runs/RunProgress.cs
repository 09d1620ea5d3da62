using Radio.Hosting;
using Radio.Hosting.Events;
using Radio.Hosting.Files;
using Radio.Hosting.Reporting;
using Radio.Theory;

namespace Radio.Cli.Runs;

/// <summary>A run's progress on standard error.</summary>
internal sealed class RunProgress(RunPlan plan) : IStationDisplay
{
    private readonly Lock _gate = new();
    private readonly StationReport?[] _reports = new StationReport?[3];
    private readonly long? _bytesAb = LengthOf(plan.Settings.SendA);
    private readonly long? _bytesBa = LengthOf(plan.Settings.SendB);
    private bool _linkWasUp;

    public void Show(Station station, StationEvent told)
    {
        lock (_gate)
        {
            if (told.Message is { } message)
            {
                Log.Line($"{station.Name()}: {message}");
            }

            if (told.Report is { } report)
            {
                _reports[(int)station] = report;
                Draw(_reports[(int)Station.A], _reports[(int)Station.B]);
            }
        }
    }

    public void Dispose() => Log.EndProgress();

    private static long? LengthOf(string? path) =>
        path is not null && Paths.KindOf(path) == FileKind.Regular ? new FileInfo(Paths.Resolve(path)).Length : null;

    private static string Amount(StationReport receiver, long? totalBytes)
    {
        long bytes = receiver.Received?.Bytes ?? 0;
        return totalBytes > 0 ? $"{Words.Bytes(bytes)} ({100 * bytes / totalBytes}%)" : Words.Bytes(bytes);
    }

    private void Draw(StationReport? a, StationReport? b)
    {
        if (a?.LinkUpSeconds is null || b?.LinkUpSeconds is null)
        {
            // A log gets no line for this, so that a run with no link says only why.
            if (!Console.IsErrorRedirected)
            {
                Log.Progress($"Bringing up the link: A is {a?.State ?? "starting"}, B is {b?.State ?? "starting"}");
            }

            return;
        }

        double linkUpSeconds = Math.Max(a.LinkUpSeconds.Value, b.LinkUpSeconds.Value);
        if (!_linkWasUp)
        {
            _linkWasUp = true;
            Log.Line($"The link came up after {linkUpSeconds:0.00} s of air time.");
        }

        double seconds = Math.Max(0, Math.Max(a.RadioSeconds, b.RadioSeconds) - linkUpSeconds);
        string time = plan.Settings.Seconds is { } total
            ? $"{Math.Min(seconds, total):0.0} of {total:0.0##} s"
            : $"{seconds:0.0} s";
        string scheme = (a.Plan ?? b.Plan)?.Scheme ?? (a.State is "up" or "done" ? "starting" : "no link");
        Log.Progress($"{time}, {scheme}: A to B {Amount(b, _bytesAb)}, B to A {Amount(a, _bytesBa)}");
    }
}
