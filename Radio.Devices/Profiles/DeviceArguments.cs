namespace Radio.Devices.Profiles;

/// <summary>SoapySDR's "key=value,key=value" in one spelling, so that two names of one board compare equal.</summary>
internal sealed record DeviceArguments
{
    private DeviceArguments(string text) => Text = text;

    public string Text { get; }

    public string? Driver => this["driver"];

    public string? this[string key] => Split(Text).GetValueOrDefault(key);

    public static DeviceArguments Parse(string text) =>
        new(string.Join(',', Split(text).Select(pair => $"{pair.Key}={pair.Value}")));

    /// <summary>Adds a pair, unless its key is there already.</summary>
    public DeviceArguments WithDefault(string key, string value) => Parse($"{key}={value},{Text}");

    private static SortedDictionary<string, string> Split(string text)
    {
        SortedDictionary<string, string> pairs = new(StringComparer.Ordinal);
        foreach (string pair in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            string[] parts = pair.Split('=', 2, StringSplitOptions.TrimEntries);
            pairs[parts[0]] = parts.ElementAtOrDefault(1) ?? "";
        }

        return pairs;
    }
}
