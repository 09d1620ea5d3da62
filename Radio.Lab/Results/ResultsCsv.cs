using System.Buffers;
using System.Globalization;
using System.Text;
using Radio.Lab.Reports.Figures;
using Radio.Loopback.Transport;
using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>results.csv. It holds nothing that depends on the wall clock, so one seed gives one file.</summary>
internal static class ResultsCsv
{
    public const string Name = "results.csv";

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private static readonly Column[] Columns =
    [
        new("h1", row => Exact(row.Result.Gains?.H1Db)),
        new("h2", row => Exact(row.Result.Gains?.H2Db)),
        new("h3", row => Exact(row.Result.Gains?.H3Db)),
        new("h4", row => Exact(row.Result.Gains?.H4Db)),
        new("h5", row => Exact(row.Result.Gains?.H5Db)),
        new("h6", row => Exact(row.Result.Gains?.H6Db)),
        new("scheme", row => Text(row.Scheme)),
        new("weight", row => Exact(row.Result.Settings.Weight)),
        new("label", row => Text(row.Label)),
        new("status", row => StatusName(row.Result.Status)),
        new("scheme_used", row => Text(row.Result.Scheme)),
        .. BothWays("rate", direction => direction.Rate),
        .. BothWays("paper", direction => direction.PaperRate),
        .. BothWays("cutset", direction => direction.Cutset),
        .. BothWays("gap", direction => direction.Gap),
        .. BothWays("rate_low", direction => direction.RateInterval?.Low),
        .. BothWays("rate_high", direction => direction.RateInterval?.High),
        .. BothWays("net_rate", direction => direction.NetRate),
        .. BothWays("net_rate_low", direction => direction.NetRateInterval?.Low),
        .. BothWays("net_rate_high", direction => direction.NetRateInterval?.High),
        .. BothWays("blocks", direction => direction.Blocks),
        .. BothWays("block_errors", direction => direction.BlockErrors),
        .. GapBudget.PartNames.SelectMany((name, part) => BothWays($"budget_{name.Replace(' ', '_')}", direction => direction.GapBudget?.Parts()[part])),
        .. Formula("amplify", Bounds.AmplifyAndForward),
        .. Formula("decode", Bounds.DecodeAndForward),
        .. Formula("lattice", Bounds.Lattice),
        .. Formula("routing", Bounds.Routing),
        new("gains_from", row => row.Result.TrueGainsDb is null ? "measurement" : "medium"),
        new("seconds", row => Exact(row.Result.Settings.Seconds)),
        new("sample_rate", row => Exact(row.Result.SampleRate)),
        new("seed", row => row.Result.Seed?.ToString(CultureInfo.InvariantCulture)),
        new("version", row => Text(row.Result.Version)),
        new("format", row => Exact(row.Result.Format)),
        new("failure", row => Text(row.Result.Failure)),
        .. BothWays("channel_cutset", direction => direction.ChannelCutset),
    ];

    public static byte[] Header => Encoding.UTF8.GetBytes(string.Join(',', Columns.Select(column => column.Name)) + "\n");

    public static byte[] Line(ResultRow row) => Encoding.UTF8.GetBytes(string.Join(',', Columns.Select(column => column.Cell(row))) + "\n");

    public static string StatusName(RunStatus status) => status switch
    {
        RunStatus.Ok => "ok",
        RunStatus.NoLink => "no link",
        RunStatus.Failed => "failed",
        _ => "theory only",
    };

    private static Column[] BothWays(string name, Func<DirectionResult, double?> value) =>
        [new($"{name}_ab", row => Rounded(value(row.Result.Ab))), new($"{name}_ba", row => Rounded(value(row.Result.Ba)))];

    private static Column[] Formula(string name, Func<Gains, RatePair> rates) =>
    [
        new($"ideal_{name}_ab", row => row.Result.Gains is Gains gains ? Rounded(rates(gains).Ab) : null),
        new($"ideal_{name}_ba", row => row.Result.Gains is Gains gains ? Rounded(rates(gains).Ba) : null),
    ];

    private static string? Exact(double? value) => value?.ToString(CultureInfo.InvariantCulture);

    private static string? Rounded(double? value) => value is double number ? Exact(Math.Round(number, 7) + 0.0) : null;

    // A spreadsheet runs a cell that starts with one of = + - @ as a formula, unless an apostrophe comes first.
    private static string? Text(string? text)
    {
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        string safe = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        return safe.AsSpan().ContainsAny(NeedQuotes) ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
    }

    private sealed record Column(string Name, Func<ResultRow, string?> Cell);
}
