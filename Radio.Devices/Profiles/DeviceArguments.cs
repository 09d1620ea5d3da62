namespace Radio.Devices.Profiles;

/// <summary>SoapySDR's "key=value,key=value" in one spelling, so that two names of one board compare equal.</summary>
internal sealed record DeviceArguments(string Text, string? Driver)
{
    public static DeviceArguments Parse(string text)
    {
        SortedDictionary<string, string> pairs = new(StringComparer.Ordinal);
        foreach (string pair in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            string[] parts = pair.Split('=', 2, StringSplitOptions.TrimEntries);
            pairs[parts[0]] = parts.ElementAtOrDefault(1) ?? "";
        }

        return new DeviceArguments(string.Join(',', pairs.Select(pair => $"{pair.Key}={pair.Value}")), pairs.GetValueOrDefault("driver"));
    }
}
