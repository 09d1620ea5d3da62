using System.Text.Json;

namespace Radio.Lab.Results;

/// <summary>Reads and writes result.json.</summary>
internal static class ResultFile
{
    public const string Name = "result.json";

    public static string ToJson(RunResult result) => JsonSerializer.Serialize(result, ResultJson.Default.RunResult);

    /// <summary>Writes result.json in <paramref name="directory"/>, whole or not at all.</summary>
    public static void Write(string directory, RunResult result) => WholeFile.WriteText(Path.Combine(directory, Name), ToJson(result) + "\n");

    /// <summary>Reads the file at <paramref name="path"/>, or the result.json in that folder.</summary>
    public static RunResult Read(string path) =>
        WholeFile.ReadJson(Directory.Exists(path) ? Path.Combine(path, Name) : path, ResultJson.Default.RunResult, RunResult.CurrentFormat, "a result");
}
