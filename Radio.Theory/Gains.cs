using System.Globalization;

namespace Radio.Theory;

/// <summary>The links of (1), (2) and (17). Each is the SNR in dB at its receiver, at full power.</summary>
/// <param name="H1Db">A to the relay.</param>
/// <param name="H2Db">B to the relay.</param>
/// <param name="H3Db">The relay to A.</param>
/// <param name="H4Db">The relay to B.</param>
/// <param name="H5Db">B to A, or null where A cannot hear B.</param>
/// <param name="H6Db">A to B, or null where B cannot hear A.</param>
public readonly record struct Gains(
    double H1Db, double H2Db, double H3Db, double H4Db, double? H5Db = null, double? H6Db = null)
{
    private const int LongestExcerpt = 40;

    /// <summary><see cref="Parse"/> accepts gains from minus to plus this many dB.</summary>
    public static double LimitDb => 100;

    /// <summary>|h1|², as a power ratio.</summary>
    public double G1 => ToPower(H1Db);

    /// <summary>|h2|², as a power ratio.</summary>
    public double G2 => ToPower(H2Db);

    /// <summary>|h3|², as a power ratio.</summary>
    public double G3 => ToPower(H3Db);

    /// <summary>|h4|², as a power ratio.</summary>
    public double G4 => ToPower(H4Db);

    /// <summary>|h5|², as a power ratio; zero without that link.</summary>
    public double G5 => H5Db is double db ? ToPower(db) : 0;

    /// <summary>|h6|², as a power ratio; zero without that link.</summary>
    public double G6 => H6Db is double db ? ToPower(db) : 0;

    /// <summary>Whether either node hears the other.</summary>
    public bool HasDirectLink => H5Db.HasValue || H6Db.HasValue;

    /// <summary>Reads four or six gains in dB with commas between them, such as "30,15,20,30".</summary>
    /// <exception cref="FormatException">The text is anything else. The message says what is wrong with it.</exception>
    public static Gains Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string[] parts = text.Split(',', 8);
        if (parts.Length is not (4 or 6))
        {
            throw new FormatException(
                $"'{Shorten(text)}' is not four or six gains. Give h1,h2,h3,h4[,h5,h6] in dB, such as 30,15,20,30.");
        }

        double[] db = [.. parts.Select((part, index) => ParseDb(part, $"h{index + 1}"))];
        Gains relayed = new(db[0], db[1], db[2], db[3]);
        return db.Length == 4 ? relayed : relayed with { H5Db = db[4], H6Db = db[5] };
    }

    /// <summary>The same channel with the names A and B exchanged.</summary>
    public Gains Mirrored() => new(H2Db, H1Db, H4Db, H3Db, H6Db, H5Db);

    /// <summary>The gains with commas between them, as <see cref="Parse"/> reads them.</summary>
    public override string ToString()
    {
        string relayed = string.Create(CultureInfo.InvariantCulture, $"{H1Db},{H2Db},{H3Db},{H4Db}");
        return HasDirectLink
            ? string.Create(CultureInfo.InvariantCulture, $"{relayed},{H5Db ?? -LimitDb},{H6Db ?? -LimitDb}")
            : relayed;
    }

    /// <summary>Reads one gain as people type or paste it: with spaces, a typographic minus or the unit.</summary>
    internal static double ParseDb(string text, string name)
    {
        string number = text.Trim().Replace('\u2212', '-').Replace('\u2013', '-');
        if (number.EndsWith("dB", StringComparison.OrdinalIgnoreCase))
        {
            number = number[..^2].TrimEnd();
        }

        bool parsed = double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double db);
        if (!parsed || !double.IsFinite(db))
        {
            throw new FormatException(
                $"{name} is '{Shorten(text)}', which is not a number. Give a gain in dB, such as 20 or -3.5.");
        }

        if (Math.Abs(db) > LimitDb)
        {
            throw new FormatException($"{name} is {Shorten(number)} dB. Give a gain from -{LimitDb} to {LimitDb} dB.");
        }

        // Adding zero turns -0 into 0, so that equal gains also print alike.
        return db + 0.0;
    }

    internal static double ToPower(double db) => Math.Pow(10, db / 10);

    private static string Shorten(string text)
    {
        IEnumerable<char> start = text.Trim().Take(LongestExcerpt + 1);
        string line = string.Concat(start.Select(letter => char.IsControl(letter) ? ' ' : letter));
        return line.Length > LongestExcerpt ? line[..LongestExcerpt] + "..." : line;
    }
}
