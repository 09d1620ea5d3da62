using Radio.Devices.Soapy.Binding;
using Radio.Devices.Text;

namespace Radio.Devices.Diagnosis;

/// <summary>A board that a search has found.</summary>
/// <param name="Arguments">The device arguments that open it and no other.</param>
/// <param name="Label">The driver's name for it, on one line.</param>
internal sealed record FoundBoard(string Arguments, string? Label)
{
    /// <summary>The keys that tell one board from another, best first.</summary>
    private static readonly string[] Addresses = ["uri", "serial", "addr", "hostname"];

    public static IReadOnlyList<FoundBoard> Search(Action<string> warn)
    {
        using SoapyLog log = new(warn);
        return [.. SoapyLibrary.Search().Select(From).OrderBy(board => board.Arguments, StringComparer.Ordinal)];
    }

    /// <summary>A line that can go into a profile as it is.</summary>
    public string Line(string key)
    {
        string escaped = Spelling.Excerpt(Arguments, int.MaxValue).Replace("\\", "\\\\").Replace("\"", "\\\"");
        return $"{key} = \"{escaped}\"" + (Label is null ? "" : $"  # {Label}");
    }

    private static FoundBoard From(Dictionary<string, string> found)
    {
        IEnumerable<string> keys = Addresses.FirstOrDefault(found.ContainsKey) is { } address
            ? ["driver", "type", address]
            : found.Keys.Except(["label"]);
        string arguments = string.Join(',', keys.Where(found.ContainsKey).Select(key => $"{key}={found[key]}"));
        return new FoundBoard(
            arguments, found.TryGetValue("label", out string? label) ? Spelling.Excerpt(label) : null);
    }
}
