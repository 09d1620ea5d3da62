using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Radio.Devices.Profiles;

namespace Radio.Lab.Sweeps;

/// <summary>
/// A profile as the user named it, with a fingerprint that tells two benches apart whatever their files are called.
/// </summary>
/// <param name="Profile">Its contents.</param>
/// <param name="Path">Null for the paper's channel.</param>
/// <param name="Hash">Null for the paper's channel.</param>
internal sealed record Bench(Profile Profile, string? Path, string? Hash)
{
    public static Bench Ideal { get; } = new(Profile.Default, null, null);

    public static Bench Load(string? path)
    {
        if (path is null)
        {
            return Ideal;
        }

        string text = Profile.TextOf(path);
        return new Bench(Profile.Parse(text, path), path, HashOf(text));
    }

    /// <summary>
    /// Comments and spacing do not count, and nor do the boards' addresses, which change when they are plugged in
    /// again.
    /// </summary>
    private static string HashOf(string text)
    {
        IEnumerable<string> settings = text.Split('\n')
            .Select(line => string.Concat(line.Split('#')[0].Where(letter => !char.IsWhiteSpace(letter))))
            .Where(line => line.Length > 0 && !line.Split('=')[0].EndsWith("device", StringComparison.Ordinal));
        byte[] bytes = Encoding.UTF8.GetBytes(string.Join('\n', settings));
        return XxHash32.HashToUInt32(bytes).ToString("x8", CultureInfo.InvariantCulture);
    }
}
