using System.Globalization;

namespace Radio.Theory.Deterministic;

/// <summary>The deterministic model's links (section III): how many of a sender's top bits clear the noise.</summary>
/// <param name="N1">A to the relay.</param>
/// <param name="N2">B to the relay.</param>
/// <param name="N3">The relay to A.</param>
/// <param name="N4">The relay to B.</param>
/// <param name="N5">B to A.</param>
/// <param name="N6">A to B.</param>
public readonly record struct Levels(int N1, int N2, int N3, int N4, int N5 = 0, int N6 = 0)
{
    /// <summary>The most levels that a link may have. Each stands for 3 dB.</summary>
    public static int Limit => 32;

    /// <summary>Whether either node hears the other.</summary>
    public bool HasDirectLink => N5 > 0 || N6 > 0;

    /// <summary>The cut-set bound in bits per use: (4) and (5), or (18) and (19) with a direct link.</summary>
    public RatePair Capacity => new(Math.Max(N6, Math.Min(N1, N4)), Math.Max(N5, Math.Min(N2, N3)));

    internal int Largest => Math.Max(Math.Max(Math.Max(N1, N2), Math.Max(N3, N4)), Math.Max(N5, N6));

    /// <summary>Reads four or six whole numbers with commas between them, such as "5,2,3,5".</summary>
    /// <exception cref="FormatException">The text is anything else. The message says what is wrong with it.</exception>
    public static Levels Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string[] parts = text.Split(',', 8);
        if (parts.Length is not (4 or 6))
        {
            throw new FormatException("Give four or six levels, n1,n2,n3,n4[,n5,n6], such as 5,2,3,5.");
        }

        int[] n = [.. parts.Select(ParseOne), 0, 0];
        return new Levels(n[0], n[1], n[2], n[3], n[4], n[5]);
    }

    /// <summary>The levels with commas between them, as <see cref="Parse"/> reads them.</summary>
    public override string ToString() => string.Join(',', ToArray().Take(HasDirectLink ? 6 : 4));

    internal int[] ToArray() => [N1, N2, N3, N4, N5, N6];

    private static int ParseOne(string text, int index)
    {
        bool parsed = int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int levels);
        return parsed && levels >= 0 && levels <= Limit
            ? levels
            : throw new FormatException($"n{index + 1} must be a whole number from 0 to {Limit}.");
    }
}
