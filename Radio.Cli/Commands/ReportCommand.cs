using System.CommandLine;
using Radio.Cli.Lab;
using Radio.Devices;
using Radio.Hosting;
using Radio.Hosting.CommandLine;
using Radio.Lab.Reports;
using Radio.Lab.Results;
using Radio.Lab.Sweeps;

namespace Radio.Cli.Commands;

/// <summary>relaysdr report: one report from saved shards and runs.</summary>
internal static class ReportCommand
{
    public static Command Create()
    {
        Argument<string[]> folders = new("DIR")
        {
            Description = "Folders of sweeps, shards and runs, or a folder of such folders.",
            Arity = ArgumentArity.OneOrMore,
        };
        Option<string?> output = SharedOptions.Path(
            "--out", "DIR", "Where to write (the one folder given, or else ./report).");
        Option<bool> json = SharedOptions.Json();
        Command command = new(
            "report",
            "Merges shards and single runs into one CSV and report.\nExample: " +
            "relaysdr report shard-1 shard-2 --out merged")
        {
            folders, output, json,
        };
        command.SetAction(parsed =>
            Run(parsed.GetRequiredValue(folders), parsed.GetValue(output), parsed.GetValue(json)));
        return command;
    }

    private static void Run(string[] inputs, string? output, bool json)
    {
        using SavedResults saved = new(inputs);
        if (saved.Count == 0)
        {
            throw new BadInputException("No row has been saved there yet. Run the sweep's command again to resume it.");
        }

        output ??= inputs is [string only] && Directory.Exists(only) ? only : "report";
        OutputFolder.RequireRoomForReport(output, saved.Sources);
        if (saved.MissingRows > 0)
        {
            Log.Line(
                $"Warning: {saved.MissingRows} of the rows are in none of these folders. " +
                "Add the other shards, or resume the sweep.");
        }

        using StopSignal stop = new();
        using IDisposable claim = FolderClaim.Take(output);
        ReportSummary.Print(Report.Write(output, saved.Rows(stop.Token), saved.Notes()), output, json);
    }
}
