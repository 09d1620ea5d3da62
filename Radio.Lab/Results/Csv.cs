using System.Buffers;
using System.Globalization;
using System.Text;

namespace Radio.Lab.Results;

/// <summary>The cells and lines of every CSV file that a report has.</summary>
internal static class Csv
{
    private const int Decimals = 7;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    public static byte[] Line(IEnumerable<string?> cells) => Encoding.UTF8.GetBytes(string.Join(',', cells) + "\n");

    public static string? Exact(double? value) => value?.ToString(CultureInfo.InvariantCulture);

    public static string? Rounded(double? value) =>
        value is double number ? Exact(Math.Round(number, Decimals) + 0.0) : null;

    /// <summary>
    /// A spreadsheet runs a cell that starts with one of = + - @ as a formula, unless an apostrophe comes first.
    /// </summary>
    public static string? Text(string? text)
    {
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        string safe = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        return safe.AsSpan().ContainsAny(NeedQuotes)
            ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : safe;
    }
}

/// <summary>One column of a table whose rows are of the type <typeparamref name="T"/>.</summary>
internal sealed record CsvColumn<T>(string Name, Func<T, string?> Cell)
{
    /// <summary>Six columns, from h1 to h6, each with the prefix.</summary>
    public static IEnumerable<CsvColumn<T>> OfGains(
        string prefix, Func<T, LinkGains?> gains, Func<double?, string?> format) =>
        Enumerable.Range(0, LinkGains.Count)
            .Select(link => new CsvColumn<T>($"{prefix}h{link + 1}", row => format(gains(row)?[link])));
}
