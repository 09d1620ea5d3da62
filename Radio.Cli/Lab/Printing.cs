using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Radio.Hosting.CommandLine;
using Radio.Lab.Results;

namespace Radio.Cli.Lab;

/// <summary>What the commands for theory and sweeps share.</summary>
internal static class Printing
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    public static Option<string?> ResultFolder() =>
        SharedOptions.Path("--out", "DIR", "Also write the JSON object as DIR/result.json.");

    public static void Json(JsonObject root) => Console.WriteLine(root.ToJsonString(Indented));

    /// <summary>Prints a result as JSON or for people, and saves the JSON if there is a folder for it.</summary>
    public static void Show(string author, JsonObject result, bool json, string? directory, Action printForPeople)
    {
        if (directory is not null)
        {
            OutputFolder.RequireRoomForResult(directory, author);
            WholeFile.WriteText(Path.Combine(directory, ResultFile.Name), result.ToJsonString(Indented) + "\n");
        }

        if (json)
        {
            Json(result);
        }
        else
        {
            printForPeople();
        }
    }

    /// <summary>Prints rows in columns that line up.</summary>
    public static void Columns(IEnumerable<string?[]> rows)
    {
        string?[][] cells = [.. rows];
        int[] widths = [.. cells[0].Select((_, column) => cells.Max(row => row[column]?.Length ?? 0))];
        foreach (string?[] row in cells)
        {
            Console.WriteLine(
                string.Join("   ", row.Zip(widths, (cell, width) => (cell ?? "").PadRight(width))).TrimEnd());
        }
    }
}
