using System.CommandLine;
using Radio.Devices;
using Radio.Hosting;
using Radio.Hosting.CommandLine;
using Radio.Hosting.Files;
using Radio.Lab.Sweeps.Points;
using Radio.Theory;

namespace Radio.Cli.Lab;

/// <summary>The options that say which channels a sweep visits.</summary>
internal sealed class PointOptions
{
    private static readonly string[] Links = ["A to relay", "B to relay", "Relay to A", "Relay to B", "B to A", "A to B"];

    private readonly Option<ValueRange>[] _gains = [.. Links.Select((link, index) => GainRange($"--h{index + 1}", link))];
    private readonly Option<ValueRange> _snr = GainRange("--snr", "Four equal gains");
    private readonly Option<string?> _file = SharedOptions.Path("--points", "CSV", "A file with the columns h1..h4, and optionally h5, h6 and label.");
    private readonly Option<bool> _figure = new("--fig4") { Description = "The paper's Fig. 4: h1 = h4 = 20 dB, h2 and h3 from 0 to 40 dB, 11 by 11." };
    private readonly Option<int?> _random = new("--random") { Description = "This many points with random gains.", HelpName = "N" };
    private readonly Option<Limits> _range = SharedOptions.Parsed("--range", "FROM:TO", "The limits of --random in dB (5:35).", ParseLimits);

    public IEnumerable<Option> All => [.. _gains, _file, _snr, _figure, _random, _range];

    public PointSet Read(ParseResult parsed, long seed)
    {
        ValueRange?[] h = [.. _gains.Select(option => parsed.GetValue(option))];
        (string? path, ValueRange? equal, int? count) = (parsed.GetValue(_file), parsed.GetValue(_snr), parsed.GetValue(_random));
        bool[] sources = [h[..4].Any(values => values is not null), path is not null, equal is not null, parsed.GetValue(_figure), count is not null];
        if (sources.Count(given => given) != 1)
        {
            throw new BadInputException("Give exactly one source of points: --h1 to --h4, --points, --snr, --fig4 or --random. See 'relaysdr sweep --help'.");
        }

        if (parsed.GetValue(_range) is not null && count is null)
        {
            throw new BadInputException("--range sets the limits of --random. Add --random N, or leave it out.");
        }

        bool direct = h[4] is not null || h[5] is not null;
        if (path is not null)
        {
            FileChecks.RequireReadable(path, _file.Name);
            return direct ? throw new BadInputException("--h5 and --h6 do not go with --points. Give the file columns h5 and h6.") : PointsFile.Load(path, Log.Line);
        }

        ValueRange Need(int link) => h[link] ?? throw new BadInputException($"--h{link + 1} is missing. Give all of --h1 to --h4, and both or neither of --h5 and --h6.");
        Limits limits = parsed.GetValue(_range) ?? new Limits(5, 35);
        PointSet points = (equal, count) switch
        {
            (not null, _) => PointSet.EqualGains(equal),
            (_, < 1) => throw new BadInputException($"--random {count}: give a number of points, such as 200."),
            (_, int number) => PointSet.Random(number, limits.LowestDb, limits.HighestDb, seed),
            _ => parsed.GetValue(_figure) ? PointSet.PaperFigure() : PointSet.Grid(Need(0), Need(1), Need(2), Need(3)),
        };
        return direct ? points.WithDirectLinks(Need(4), Need(5)) : points;
    }

    private static Option<ValueRange> GainRange(string name, string what) =>
        SharedOptions.Parsed(name, "V", $"{what} in dB: a value or FROM:TO:STEP.", text => ValueRange.ParseGains(text, name));

    private static Limits ParseLimits(string text) =>
        text.Split(':', 3).Select(limit => Gains.ParseDb(limit, "a limit")).ToArray() is [double lowest, double highest] && lowest <= highest
            ? new Limits(lowest, highest)
            : throw new FormatException("Give the lowest and the highest gain in dB, such as 5:35.");

    private sealed record Limits(double LowestDb, double HighestDb);
}
