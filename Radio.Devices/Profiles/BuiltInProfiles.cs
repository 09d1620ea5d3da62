using Radio.Devices.Text;

namespace Radio.Devices.Profiles;

/// <summary>The files of hardware-profiles/, which are built into the program.</summary>
internal static class BuiltInProfiles
{
    private const string Prefix = "profiles/";
    private const string Extension = ".toml";

    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(BuiltInProfiles).Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(resource => resource[Prefix.Length..])
            .Order(StringComparer.Ordinal),
    ];

    public static string Text(string name)
    {
        string stem = name.EndsWith(Extension, StringComparison.OrdinalIgnoreCase) ? name[..^Extension.Length] : name;
        using Stream stream = typeof(BuiltInProfiles).Assembly.GetManifestResourceStream(Prefix + stem.ToLowerInvariant())
            ?? throw Unknown(name);
        using StreamReader reader = new(stream);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>The comment on the profile's first line.</summary>
    public static string Summary(string name) => Text(name).Split('\n')[0].TrimStart('#', ' ');

    private static BadInputException Unknown(string name) => new(
        $"There is no profile '{Spelling.Excerpt(name)}'. "
        + $"Check the path, or name a built-in one: {string.Join(", ", Names)}.");
}
