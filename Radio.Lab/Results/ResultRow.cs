using System.Text.Json.Serialization;

namespace Radio.Lab.Results;

/// <summary>One row of a sweep or a report.</summary>
/// <param name="Index">Its place in the whole sweep, whichever shard measured it.</param>
/// <param name="Label">The user's name for the point.</param>
/// <param name="Result">What was measured there.</param>
internal sealed record ResultRow(int Index, string? Label, RunResult Result)
{
    /// <summary>The scheme that was asked for or, where a lone node cannot know that, the one that it saw.</summary>
    [JsonIgnore]
    public string Scheme => Result.Settings.Scheme?.Name ?? Result.Scheme ?? "unknown";
}
