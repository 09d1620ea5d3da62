using System.CommandLine;
using Radio.Cli.Lab;
using Radio.Devices;
using Radio.Lab.Exchanges;
using Radio.Lab.Reports;
using Radio.Lab.Results;
using Radio.Lab.Sweeps;
using Radio.Lab.Sweeps.Points;
using Radio.Link.Hosting;
using Radio.Link.Hosting.Files;
using Radio.Link.Planning;

namespace Radio.Cli.Commands;

/// <summary>relaysdr sweep: many channels, measured side by side.</summary>
internal sealed class SweepCommand
{
    private const int MostJobs = 1024;
    private const double MostSeconds = 3600;

    private readonly PointOptions points = new();
    private readonly Option<string[]> schemes = new("--scheme") { Description = "One or more of auto, paper, amplify, superposition, decode, compute, direct. [default: auto]", HelpName = "S,..." };
    private readonly Option<string> weights = new("--weight") { Description = "The weight on A to B, from 0 to 1. A range traces the rate region.", HelpName = "V" };
    private readonly Option<double> seconds = new("--seconds") { Description = "Air time of test traffic at each point.", HelpName = "T", DefaultValueFactory = _ => ExchangeSettings.DefaultSeconds };
    private readonly Option<long> seed = new("--seed") { Description = "Fixes every point's noise and traffic.", HelpName = "N", DefaultValueFactory = _ => 1 };
    private readonly Option<bool> theoryOnly = new("--theory-only") { Description = "Formulas only, with no simulation." };
    private readonly Option<string> shard = new("--shard") { Description = "Measure only the I-th of N parts. I may count from 0 or from 1.", HelpName = "I/N" };
    private readonly Option<int?> jobs = new("--jobs") { Description = "Points measured at once. [default: one for each core]", HelpName = "N" };
    private readonly Option<string> output = new("--out") { Description = "The folder for results.csv and report.html. An unfinished sweep in it resumes.", HelpName = "DIR", Required = true };
    private readonly Option<bool> json = new("--json") { Description = "Print the summary as one JSON object." };

    public static Command Create()
    {
        SweepCommand sweep = new();
        Command command = new("sweep", "Measures many channels on loopback and writes a report.\nExample: relaysdr sweep --snr 0:40:5 --scheme auto,paper --out curves");
        foreach (Option option in sweep.points.All.Concat(
            [sweep.schemes, sweep.weights, sweep.seconds, sweep.seed, sweep.theoryOnly, sweep.shard, sweep.jobs, sweep.output, sweep.json]))
        {
            command.Options.Add(option);
        }

        command.SetAction(sweep.Run);
        return command;
    }

    private static SchemeChoice[] ParseSchemes(string[]? lists) => lists is null or []
        ? [SchemeChoice.Auto]
        : [.. lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)).Select(ParseScheme).Distinct()];

    private static SchemeChoice ParseScheme(string name) => Enum.GetNames<SchemeChoice>().Contains(name, StringComparer.OrdinalIgnoreCase)
        ? Enum.Parse<SchemeChoice>(name, ignoreCase: true)
        : throw new BadInputException($"--scheme: '{name}' is not a scheme.");

    private static string Describe(SweepProgress progress) => $"{progress.Done} of {progress.Total} rows" + progress.Left switch
    {
        null => "",
        { TotalMinutes: < 2 } left => $", about {left.TotalSeconds:F0} s left",
        { TotalHours: < 2 } left => $", about {left.TotalMinutes:F0} min left",
        TimeSpan left => $", about {left.TotalHours:F1} h left",
    };

    private void Run(ParseResult parsed)
    {
        int workers = parsed.GetValue(jobs) ?? Math.Min(Environment.ProcessorCount, MostJobs);
        if (workers is < 1 or > MostJobs)
        {
            throw new BadInputException($"--jobs must be from 1 to {MostJobs}.");
        }

        using PointSet channels = points.Read(parsed, parsed.GetValue(seed));
        SweepPlan plan = new(channels)
        {
            Schemes = ParseSchemes(parsed.GetValue(schemes)),
            Weights = parsed.GetValue(weights) is string range ? ValueRange.ParseWeights(range, weights.Name) : null,
            Seed = parsed.GetValue(seed),
            Seconds = parsed.GetValue(seconds) is > 0 and <= MostSeconds and double time ? time : throw new BadInputException($"--seconds must be above 0 and at most {MostSeconds}."),
            TheoryOnly = parsed.GetValue(theoryOnly),
            Shard = parsed.GetValue(shard) is string part ? Shard.Parse(part) : Shard.Whole,
        };
        string directory = parsed.GetRequiredValue(output);
        ReportData data = Measure(plan, directory, workers);
        ReportSummary.Print(data, directory, parsed.GetValue(json));
        if (data.Series.Sum(series => series.Failed) is > 0 and int failed)
        {
            throw new RunFailedException($"{failed} of the rows failed; the last column of {ResultsCsv.Name} says why. The same command tries them again.");
        }
    }

    private static ReportData Measure(SweepPlan plan, string directory, int workers)
    {
        SweepProgress latest = default;
        Sweep sweep = new(plan, directory)
        {
            Workers = workers,
            OnProgress = progress =>
            {
                latest = progress;
                if (progress is { Left: null, Done: > 0 })
                {
                    Log.Line($"Resuming: {Describe(progress)} are already saved.");
                }

                Log.Progress(Describe(progress));
            },
        };
        FileChecks.RequireWritableFolder(directory, "--out");
        using StopSignal stop = new();
        try
        {
            return sweep.Run(stop.Token);
        }
        catch (OperationCanceledException)
        {
            throw new RunFailedException($"Interrupted with {latest.Done} of {latest.Total} rows saved. Run the same command again to resume.");
        }
        finally
        {
            Log.EndProgress();
        }
    }
}
