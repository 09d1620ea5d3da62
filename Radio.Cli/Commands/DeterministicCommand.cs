using System.CommandLine;
using System.Text.Json.Nodes;
using Radio.Cli.Lab;
using Radio.Devices;
using Radio.Hosting.CommandLine;
using Radio.Lab.Results;
using Radio.Theory;
using Radio.Theory.Deterministic;

namespace Radio.Cli.Commands;

/// <summary>relaysdr deterministic: random bits through the finite-field model.</summary>
internal static class DeterministicCommand
{
    private const int MostUses = 1_000_000;

    public static Command Create()
    {
        Option<Levels> levels = SharedOptions.Parsed(
            "--levels",
            "N1,N2,N3,N4[,N5,N6]",
            "Signal levels: A to relay, B to relay, relay to A, relay to B, and optionally B to A, A to B.",
            Levels.Parse);
        levels.Required = true;
        Option<int> uses = new("--uses")
        {
            Description = "Channel uses in the block.",
            HelpName = "N",
            DefaultValueFactory = _ => 1000,
        };
        Option<int> seed = new("--seed")
        {
            Description = "Fixes the bits.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };
        Option<bool> json = SharedOptions.Json();
        Option<string?> output = Printing.ResultFolder();
        Command command = new(
            "deterministic",
            "Sends random bits through the paper's finite-field model.\nExample: " +
            "relaysdr deterministic --levels 5,2,3,5")
        {
            levels, uses, seed, json, output,
        };
        command.SetAction(parsed =>
        {
            var scheme = ShiftAndForward.For(parsed.GetRequiredValue(levels));
            int count = parsed.GetValue(uses) is >= 1 and <= MostUses and int given
                ? given
                : throw new BadInputException($"--uses must be from 1 to {MostUses}.");
            RatePair delivered = DeterministicNetwork.Deliver(scheme, count, parsed.GetValue(seed));
            JsonObject result = ToJson(scheme, count, parsed.GetValue(seed), delivered);
            Printing.Show(
                ResultAuthor.Deterministic,
                result,
                parsed.GetValue(json),
                parsed.GetValue(output),
                () => Print(scheme, count, delivered));
        });
        return command;
    }

    private static JsonObject ToJson(ShiftAndForward scheme, int uses, int seed, RatePair delivered)
    {
        static JsonArray List(IEnumerable<int> values) => [.. values.Select(value => (JsonNode)value)];
        JsonObject Direction(double capacity, double rate) =>
            new() { ["capacity"] = (int)capacity, ["delivered"] = rate, ["bits"] = (long)Math.Round(rate * uses) };

        IEnumerable<int> indices = Enumerable.Range(0, scheme.G.Size);
        return new JsonObject
        {
            ["format"] = 1,
            ["version"] = RunResult.CurrentVersion,
            ["levels"] = List(scheme.Levels.ToArray()),
            ["backed_off_levels"] = List(scheme.BackedOff.ToArray()),
            ["uses"] = uses,
            ["seed"] = seed,
            ["g_source"] = scheme.Source,
            ["g"] = new JsonArray(
                [.. indices.Select(row => List(indices.Select(column => scheme.G[row, column] ? 1 : 0)))]),
            ["ab"] = Direction(scheme.Levels.Capacity.Ab, delivered.Ab),
            ["ba"] = Direction(scheme.Levels.Capacity.Ba, delivered.Ba),
        };
    }

    private static void Print(ShiftAndForward scheme, int uses, RatePair delivered)
    {
        Console.WriteLine(
            $"Levels {scheme.Levels}{(scheme.RelayIsLate ? "" : $", and {scheme.BackedOff} after Lemma 1")}.\n");
        Printing.Columns(LevelDiagram.Rows(scheme));
        string primes = scheme.RelayIsLate ? " A prime marks a bit of the use before." : "";
        Console.WriteLine($"The top level comes first.{primes}");

        Console.WriteLine($"\nThe relay's matrix G, from {scheme.Source}:");
        IEnumerable<int> indices = Enumerable.Range(0, scheme.G.Size);
        foreach (int row in indices)
        {
            Console.WriteLine("  " + string.Join(' ', indices.Select(column => scheme.G[row, column] ? '1' : '.')));
        }

        string[] Row(string name, double capacity, double rate) =>
            [name, $"{capacity}", $"{rate:0.######}", $"{rate * uses:F0}"];
        RatePair capacity = scheme.Levels.Capacity;
        Console.WriteLine();
        Printing.Columns(
            [
                ["", "Capacity", "Delivered", $"Bits in {uses} uses"],
                Row("A to B", capacity.Ab, delivered.Ab),
                Row("B to A", capacity.Ba, delivered.Ba),
            ]);
        if (scheme.RelayIsLate && (scheme.A.Relayed | scheme.B.Relayed) != 0)
        {
            Console.WriteLine("The block's last use carries no new bits through the relay.");
        }
    }
}
