using Radio.Dsp;
using Radio.Hosting;
using Radio.Lab.Results;
using Radio.Link.Schemes;
using Spectre.Console;

namespace Radio.Cli.Runs;

/// <summary>A result, for a person or as JSON.</summary>
internal static class ResultTable
{
    public static void Print(RunResult result, bool json, TextWriter output)
    {
        if (json)
        {
            output.WriteLine(ResultFile.ToJson(result));
        }
        else if (result.Status == RunStatus.NoLink)
        {
            output.WriteLine("The link never came up.");
        }
        else
        {
            PrintForPeople(result, output);
        }

        output.Flush();
    }

    private static void PrintForPeople(RunResult result, TextWriter output)
    {
        (string Name, DirectionResult Result)[] directions = [("A to B", result.Ab), ("B to A", result.Ba)];
        output.WriteLine($"Scheme: {result.Scheme ?? "none"}. Measured gains: {Describe(result.MeasuredGainsDb)} dB.");

        Table table = new Table().Border(TableBorder.Rounded).AddColumn("");
        foreach (string heading in (string[])["Measured rate", "Paper's rate", "Cut-set", "Gap", "Net rate", "Delivered"])
        {
            table.AddColumn(new TableColumn(heading).RightAligned());
        }

        foreach ((string name, DirectionResult direction) in directions)
        {
            // A direction that carried nothing, or only probes, has no rate worth holding against a bound.
            DirectionResult loaded = direction is { Bytes: > 0, Latency: null } ? direction : new();
            string delivered = direction.Bytes is { } bytes ? Words.Bytes(bytes) : "-";
            table.AddRow(name, Rate(loaded.Rate), Rate(direction.PaperRate), Rate(direction.Cutset), Rate(loaded.Gap), Rate(loaded.NetRate), delivered);
        }

        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output), Ansi = AnsiSupport.No });
        console.Profile.Width = 100;
        console.Write(table);
        output.WriteLine("Rates are in bits per data cell; the net rate is in bit/s/Hz, after all overhead.");
        if (result is { AirSeconds: { } air, WallSeconds: { } wall })
        {
            output.WriteLine($"{air:0.00} s of air time at {result.SampleRate / 1e6:0.###} MS/s took {wall:0.00} s, with {result.DroppedSamples} samples dropped.");
        }

        foreach ((string name, DirectionResult direction) in directions)
        {
            if (direction.Latency is { } latency)
            {
                output.WriteLine($"Latency {name}: median {latency.MedianMs:0.0} ms, 99th percentile {latency.P99Ms:0.0} ms, longest {latency.MaxMs:0.0} ms, of {latency.Probes} probes.");
            }
        }
    }

    private static string Rate(double? bits) => bits is { } known ? $"{known:0.00}" : "-";

    private static string Describe(LinkGains? gains)
    {
        double?[] db = [gains?.H1, gains?.H2, gains?.H3, gains?.H4, gains?.H5, gains?.H6];
        return string.Join(", ", db.Take((gains?.H5 ?? gains?.H6) is null ? 4 : 6).Select(Numbers.Level));
    }
}
