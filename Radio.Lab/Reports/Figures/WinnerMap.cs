using Radio.Hosting;
using Radio.Lab.Results;
using Radio.Loopback.Physics;
using Radio.Theory;
using ScottPlot;

namespace Radio.Lab.Reports.Figures;

/// <summary>Which scheme wins where: the paper's choice, and the one that measured best.</summary>
internal sealed class WinnerMap
{
    private readonly ILookup<Gains, ResultRow> _points;
    private readonly Axis _x = new(Direction.Ab.WeakerHopLabel, Direction.Ab.WeakerHopDb);
    private readonly Axis _y = new(Direction.Ba.WeakerHopLabel, Direction.Ba.WeakerHopDb);

    public WinnerMap(IEnumerable<ResultRow> rows)
    {
        _points = rows.ToLookup(row => row.Result.Gains!.Value);
        Gains[] gains = [.. _points.Select(point => point.Key)];
        int[] varying = GainAxes.Varying(gains);
        if (gains.All(GapMap.IsInPlane))
        {
            (_x, _y) = (new Axis(GapMap.XLabel, GapMap.X), new Axis(GapMap.YLabel, GapMap.Y));
        }
        else if (varying.Length is 1 or 2 && gains.All(point => varying.All(link => GainAxes.Db(point, link) is not null)))
        {
            (_x, _y) = (Link(varying[0]), Link(varying.Length == 2 ? varying[1] : (varying[0] + 1) % 4));
        }
    }

    public int Points => _points.Count;

    public bool HasMeasurements => _points.Any(point => Winner(point) is not null);

    public Plot DrawPaperChoice() => Draw("The paper's choice", point => PaperCases.Name(point.Key));

    public Plot DrawMeasured() => Draw("Measured: the scheme with the smallest larger gap", Winner);

    private static Axis Link(int link) => new($"SNR {GainAxes.Name(link)} (dB)", gains => GainAxes.Db(gains, link)!.Value);

    private static string? Winner(IEnumerable<ResultRow> rows)
    {
        RunResult? best = rows.Select(row => row.Result)
            .Where(result => result is { LargerGap: not null, Settings.Weight: null })
            .MinBy(result => result.LargerGap);
        return best?.Status == RunStatus.NoLink ? "no link" : best?.Scheme;
    }

    private Plot Draw(string title, Func<IGrouping<Gains, ResultRow>, string?> choose)
    {
        Plot plot = Figure.Create(title, _x.Label, _y.Label);
        foreach (IGrouping<string?, Gains> won in _points.GroupBy(choose, point => point.Key).OrderBy(group => group.Key, StringComparer.Ordinal))
        {
            if (won.Key is string scheme)
            {
                Coordinates[] places = [.. won.Select(gains => new Coordinates(_x.Db(gains), _y.Db(gains))).Distinct()];
                Markers.Draw(plot, scheme, scheme, places, _points.Count switch { <= 170 => 13, <= 700 => 9, _ => 6 });
            }
        }

        return plot;
    }

    private sealed record Axis(string Label, Func<Gains, double> Db);
}
