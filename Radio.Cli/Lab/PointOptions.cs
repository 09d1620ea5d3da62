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
    private static readonly string[] Links =
        ["A to relay", "B to relay", "Relay to A", "Relay to B", "B to A", "A to B"];

    private readonly Option<ValueRange>[] _gains =
        [.. Links.Select((link, index) => GainRange($"--h{index + 1}", link))];
    private readonly Option<ValueRange> _snr = GainRange("--snr", "Four equal gains");
    private readonly Option<Gains?> _one = SharedOptions.Parsed<Gains?>(
        "--gains", "H1,H2,H3,H4[,H5,H6]", "One point, in dB.", text => Gains.Parse(text));

    private readonly Option<string?> _file = SharedOptions.Path(
        "--points", "CSV", "A file with the columns h1..h4, and optionally h5, h6, label, scheme, weight and seed.");

    private readonly Option<bool> _figure = new("--fig4")
    {
        Description = "The paper's Fig. 4: h1 = h4 = 20 dB, h2 and h3 from 0 to 40 dB, 11 by 11.",
    };

    private readonly Option<int?> _random = new("--random")
    {
        Description = "This many points with random gains.",
        HelpName = "N",
    };
    private readonly Option<Limits> _range = SharedOptions.Parsed(
        "--range", "FROM:TO", "The limits of --random in dB (5:35).", ParseLimits);

    public IEnumerable<Option> All => [.. _gains, _one, _file, _snr, _figure, _random, _range];

    /// <param name="parsed">The command line.</param>
    /// <param name="seed">Fixes random points.</param>
    /// <param name="profileGains">The one point where the command line gives none.</param>
    public PointSet Read(ParseResult parsed, long seed, Gains? profileGains)
    {
        bool IsGiven(Option option) => parsed.GetResult(option) is { Implicit: false };
        bool grid = _gains[..4].Any(IsGiven);
        int sources = new Option[] { _one, _file, _snr, _figure, _random }.Count(IsGiven) + (grid ? 1 : 0);
        if (sources > 1 || (sources == 0 && profileGains is null))
        {
            throw new BadInputException(
                "Give exactly one source of points: --h1 to --h4, --gains, --points, --snr, --fig4 or --random. " +
                "See 'relaysdr sweep --help'.");
        }

        if (IsGiven(_range) && !IsGiven(_random))
        {
            throw new BadInputException("--range sets the limits of --random. Add --random N, or leave it out.");
        }

        bool direct = _gains[4..].Any(IsGiven);
        if (parsed.GetValue(_file) is string path)
        {
            FileChecks.RequireReadable(path, _file.Name);
            return direct
                ? throw new BadInputException("--h5 and --h6 do not go with --points. Give the file columns h5 and h6.")
                : PointsFile.Load(path, Log.Line);
        }

        if (direct && parsed.GetValue(_one)?.HasDirectLink == true)
        {
            throw new BadInputException(
                "--gains already gives h5 and h6. Give it four gains, or leave out --h5 and --h6.");
        }

        ValueRange Need(int link) => parsed.GetValue(_gains[link])
            ?? throw new BadInputException(
                $"--h{link + 1} is missing. Give all of --h1 to --h4, and both or neither of --h5 and --h6.");
        PointSet points = grid ? PointSet.Grid(Need(0), Need(1), Need(2), Need(3))
            : parsed.GetValue(_snr) is ValueRange equal ? PointSet.EqualGains(equal)
            : parsed.GetValue(_random) is int count ? RandomPoints(count, parsed.GetValue(_range), seed)
            : IsGiven(_figure) ? PointSet.PaperFigure()
            : PointSet.One((parsed.GetValue(_one) ?? profileGains)!.Value);
        return direct ? points.WithDirectLinks(Need(4), Need(5)) : points;
    }

    private static PointSet RandomPoints(int count, Limits? limits, long seed) => count >= 1
        ? PointSet.Random(count, limits?.LowestDb ?? 5, limits?.HighestDb ?? 35, seed)
        : throw new BadInputException($"--random {count}: give a number of points, such as 200.");

    private static Option<ValueRange> GainRange(string name, string what) =>
        SharedOptions.Parsed(
            name, "V", $"{what} in dB: a value, a list or FROM:TO:STEP.", text => ValueRange.ParseGains(text, name));

    private static Limits ParseLimits(string text) =>
        text.Split(':', 3).Select(limit => Gains.ParseDb(limit, "a limit")).ToArray() is [double lowest, double highest]
        && lowest <= highest
            ? new Limits(lowest, highest)
            : throw new FormatException("Give the lowest and the highest gain in dB, such as 5:35.");

    private sealed record Limits(double LowestDb, double HighestDb);
}
