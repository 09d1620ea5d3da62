using System.Text.Json;
using Radio.Devices.Profiles;
using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>Reads and writes result.json.</summary>
internal static class ResultFile
{
    public const string Name = "result.json";

    /// <summary>The names that results can have in one folder.</summary>
    public static IEnumerable<string> Names => Enum.GetValues<Station>().Select(NameFor).Prepend(Name);

    public static string ToJson(RunResult result) => JsonSerializer.Serialize(result, ResultJson.Default.RunResult);

    /// <summary>Writes result.json in <paramref name="directory"/>, whole or not at all.</summary>
    public static void Write(string directory, RunResult result) =>
        WholeFile.WriteText(Path.Combine(directory, Name), ToJson(result) + "\n");

    /// <summary>Writes result.json or, where another station has taken that name, result-STATION.json.</summary>
    /// <returns>The file's name.</returns>
    public static string WriteAsStation(string directory, Station station, RunResult result)
    {
        // Stations finish within moments of each other.
        using IDisposable claim = FolderClaim.WaitFor(directory);
        string usual = Path.Combine(directory, Name);
        bool free = !Path.Exists(usual) || ResultAuthor.OfFile(usual) == ResultAuthor.Of(station);
        string name = free ? Name : NameFor(station);
        WholeFile.WriteText(Path.Combine(directory, name), ToJson(result) + "\n");
        return name;
    }

    /// <summary>A missing link is a result, but no failure may replace an earlier run's.</summary>
    public static bool IsWorthSavingAfterFailure(RunResult result, string? directory) =>
        result.Status == RunStatus.NoLink && directory is not null && !Path.Exists(Path.Combine(directory, Name));

    /// <summary>Reads the file at <paramref name="path"/>, or the result.json in that folder.</summary>
    public static RunResult Read(string path)
    {
        string file = Directory.Exists(path) ? Path.Combine(path, Name) : path;
        return WholeFile.ReadJson(file, ResultJson.Default.RunResult, RunResult.CurrentFormat, "a result");
    }

    private static string NameFor(Station station) => $"result-{Profile.KeyOf(station)}.json";
}
