using System.Text.Json;
using Radio.Devices.Text;
using Radio.Dsp;

namespace Radio.Devices.Profiles;

/// <summary>
/// One table of a profile, read by type. An absent key gives null, and a wrong value throws with its line.
/// Asking for a key is what makes it known, so ask for every key, then call <see cref="RejectUnknownKeys"/>,
/// and only then complain of what is missing: it may have been misspelt.
/// </summary>
internal sealed class ProfileTable(string source, string name, int line)
{
    private readonly List<string> _known = [];
    private readonly List<ProfileTable> _children = [];

    /// <summary>The dotted name, as in "loopback.a". It is empty for the whole file.</summary>
    public string Name => name;

    public IEnumerable<string> Keys => Entries.Keys;

    /// <summary>Values are strings, longs, doubles, booleans, tables and lists of entries.</summary>
    internal OrderedDictionary<string, ProfileEntry> Entries { get; } = [];

    public bool Has(string key) => Find(key) is not null;

    public bool IsTable(string key) => Find(key) is ProfileTable;

    public bool IsText(string key) => Find(key) is string;

    /// <summary>Whether the key holds this word, in any case.</summary>
    public bool IsWord(string key, string word) =>
        Find(key) is string text && text.Trim().Equals(word, StringComparison.OrdinalIgnoreCase);

    public string? Text(string key) => Find(key) switch
    {
        null => null,
        string text => text.Trim(),
        _ => throw Error(key, "must be text in quotes."),
    };

    public bool? Flag(string key) => Find(key) switch
    {
        null => null,
        bool flag => flag,
        string text when bool.TryParse(text, out bool flag) => flag,
        _ => throw Error(key, "must be true or false."),
    };

    public double? Number(string key, double minimum, double maximum, Unit unit = Unit.None) =>
        Find(key) is { } value ? ToNumber(key, value, minimum, maximum, unit) : null;

    public long? Whole(string key, long minimum, long maximum) => Find(key) switch
    {
        null => null,
        long whole when whole >= minimum && whole <= maximum => whole,
        var value when AsNumber(value, Unit.None) is double number && IsWhole(number, minimum, maximum) => (long)number,
        _ => throw Error(key, $"must be a whole number from {minimum} to {maximum}."),
    };

    /// <summary>A list of numbers, written as an array or as one text with commas.</summary>
    public double[]? Numbers(string key, double minimum, double maximum, Unit unit = Unit.None) => Find(key) switch
    {
        null => null,
        List<ProfileEntry> items => [.. items.Select(item => ToNumber(key, item.Value, minimum, maximum, unit))],
        string text => [.. text.Split(',').Select(item => ToNumber(key, item, minimum, maximum, unit))],
        _ => throw Error(key, "must be a list of numbers, such as [1, 2]."),
    };

    /// <summary>
    /// A member of an enumeration, written in any case and with or without "_" or "-" between its words.
    /// </summary>
    public T? Choice<T>(string key)
        where T : struct, Enum => Text(key) is { } text ? ToChoice<T>(key, text) : null;

    /// <summary>A list of such members.</summary>
    public T[]? Choices<T>(string key)
        where T : struct, Enum => Find(key) switch
        {
            null => null,
            List<ProfileEntry> items => [.. items.Select(item => ToChoice<T>(key, item.Value as string ?? ""))],
            _ => throw Error(key, "must be a list of words in quotes, between [ and ]."),
        };

    private T ToChoice<T>(string key, string text)
        where T : struct, Enum
    {
        string word = text.Replace("_", "").Replace("-", "").Replace(" ", "");
        string[] names = Enum.GetNames<T>();
        IEnumerable<string> spellings = names.Select(JsonNamingPolicy.SnakeCaseLower.ConvertName);
        return names.Contains(word, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<T>(word, ignoreCase: true)
            : throw Error(key, $"must be one of: {string.Join(", ", spellings)}.");
    }

    public ProfileTable? Table(string key) => Find(key) switch
    {
        null => null,
        ProfileTable table => table,
        _ => throw Error(key, $"must be a table, headed [{PathOf(key)}]."),
    };

    /// <summary>
    /// An array of tables, which is empty if the key is absent. A lone table counts as an array of one.
    /// </summary>
    public IReadOnlyList<ProfileTable> Tables(string key) => Find(key) switch
    {
        null => [],
        ProfileTable table => [table],
        List<ProfileEntry> items when items.All(item => item.Value is ProfileTable) =>
            [.. items.Select(item => (ProfileTable)item.Value)],
        _ => throw Error(key, $"must be a list of tables, each headed [[{PathOf(key)}]]."),
    };

    /// <summary>Refuses the first key, here or in a table below, that nobody has asked for.</summary>
    public void RejectUnknownKeys()
    {
        foreach ((string key, ProfileEntry entry) in Entries)
        {
            if (!_known.Contains(key))
            {
                string place = name == "" ? "outside any table" : $"in [{name}]";
                throw ErrorAt(entry.Line, $"unknown key '{Spelling.Excerpt(key)}' {place}. {Advice(key)}");
            }

            foreach (ProfileTable table in TablesIn(entry))
            {
                table.RejectUnknownKeys();
            }
        }
    }

    /// <summary>
    /// An error at the key's line, or at the table's if the key is absent. The problem follows the key's name.
    /// </summary>
    public BadInputException Error(string key, string problem) =>
        ErrorAt(Entries.TryGetValue(key, out ProfileEntry entry) ? entry.Line : line, $"{PathOf(key)} {problem}");

    /// <summary>An error in the table as a whole.</summary>
    public BadInputException Error(string problem) => ErrorAt(line, problem);

    internal BadInputException ErrorAt(int at, string problem) =>
        new(at > 0 ? $"{source}, line {at}: {problem}" : $"{source}: {problem}");

    internal ProfileTable NewChild(string key, int at)
    {
        _children.Add(new ProfileTable(source, PathOf(key), at));
        return _children[^1];
    }

    private static IEnumerable<ProfileTable> TablesIn(ProfileEntry entry) =>
        (entry.Value as List<ProfileEntry> ?? [entry]).Select(item => item.Value).OfType<ProfileTable>();

    private static bool IsWhole(double number, long minimum, long maximum) =>
        double.IsInteger(number) && number >= minimum && number <= maximum;

    private static double? AsNumber(object value, Unit unit) => value switch
    {
        long whole => whole,
        double number => number,
        string text when Quantity.TryParse(text, unit, out double number) => number,
        _ => null,
    };

    private double ToNumber(string key, object value, double minimum, double maximum, Unit unit) =>
        AsNumber(value, unit) is double number && number >= minimum && number <= maximum
            ? number
            : throw Error(key, $"must be {Quantity.Describe(unit, minimum, maximum)}.");

    private string Advice(string key) =>
        _children.Find(table => table._known.Contains(key)) is { } home
            ? $"It belongs under [{home.Name}]."
            : Spelling.Nearest(key, _known) is { } nearest ? $"The nearest known key is '{nearest}'." : "Remove it.";

    private string PathOf(string key) => name == "" ? Spelling.Excerpt(key) : $"{name}.{Spelling.Excerpt(key)}";

    private object? Find(string key)
    {
        if (!_known.Contains(key))
        {
            _known.Add(key);
        }

        return Entries.TryGetValue(key, out ProfileEntry entry) ? entry.Value : null;
    }
}

/// <summary>A value and the line, counted from 1, on which it stands.</summary>
internal readonly record struct ProfileEntry(object Value, int Line);
