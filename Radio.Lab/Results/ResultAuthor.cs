using System.Text.Json;
using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>The commands that write a result.json, by the names that users type.</summary>
internal static class ResultAuthor
{
    public const string Run = "run";
    public const string Bounds = "bounds";
    public const string Deterministic = "deterministic";
    public const string Bench = "bench";
    public const string Cancel = "cancel";
    public const string Replay = "replay";

    /// <summary>A field that only one command writes, in every release.</summary>
    private static readonly (string Field, string Author)[] Marks =
    [
        ("gains_db", Bounds),
        ("levels", Deterministic),
        ("ldpc_decode_mbps", Bench),
        ("linear_db", Cancel),
        ("same_bytes", Replay),
    ];

    public static string Of(Station station) =>
        station == Station.Relay ? "relay" : $"node --role {Profile.KeyOf(station)}";

    public static bool IsStation(string? author) => Enum.GetValues<Station>().Any(station => Of(station) == author);

    /// <summary>The command that wrote the file, or null if it is someone else's.</summary>
    public static string? OfFile(string path)
    {
        try
        {
            JsonElement root = WholeFile.ReadVersionedJson(path, RunResult.CurrentFormat, "a result");
            string? marked = Marks.FirstOrDefault(mark => root.TryGetProperty(mark.Field, out _)).Author;
            return marked ?? (ResultFile.Read(path).LoneStation is Station station ? Of(station) : Run);
        }
        catch (BadInputException)
        {
            return null;
        }
    }
}
