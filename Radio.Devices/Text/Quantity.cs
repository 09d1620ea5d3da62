using System.Globalization;
using System.Text.RegularExpressions;
using Radio.Dsp;

namespace Radio.Devices.Text;

/// <summary>What a number measures, which decides the units that may follow it.</summary>
internal enum Unit
{
    None,

    /// <summary>A frequency or a sample rate.</summary>
    Hertz,
    Decibels,
    Seconds,
    Milliseconds,
    PartsPerMillion,
    Degrees,
}

/// <summary>Numbers as people type them: "2e6", "2 MS/s", "915 MHz", "-15 dBFS".</summary>
internal static partial class Quantity
{
    private const string DigitsPattern = @"(?<digits>[+-]?(?>[0-9]+\.?[0-9]*|\.[0-9]+))";
    private const string ExponentPattern = "([eE](?<exponent>[+-]?[0-9]{1,3}))?";
    private const string UnitPattern = @"\s*(?<unit>\S{0,12})";

    /// <summary>Reads a finite number with or without a unit. Case is ignored, so "mhz" is megahertz.</summary>
    public static bool TryParse(string text, Unit unit, out double value)
    {
        value = 0;
        Match match = NumberAndUnit().Match(text.Replace('\u2212', '-').Replace("_", "").Trim());
        if (!match.Success || PowerOfTen(match.Groups["unit"].Value.ToLowerInvariant(), unit) is not int power)
        {
            return false;
        }

        // Shifting the exponent keeps "2.45 GHz" equal to 2450000000, which a product of doubles might not.
        Group exponent = match.Groups["exponent"];
        power += exponent.Success ? int.Parse(exponent.Value, CultureInfo.InvariantCulture) : 0;
        value = double.Parse($"{match.Groups["digits"].Value}e{power}", CultureInfo.InvariantCulture);
        return double.IsFinite(value);
    }

    /// <summary>Reads a number within a range. <paramref name="name"/> is the option or key, for the message.</summary>
    public static double Parse(string text, Unit unit, string name, double minimum, double maximum) =>
        TryParse(text, unit, out double value) && value >= minimum && value <= maximum
            ? value
            : throw new BadInputException(
                $"{name} must be {Describe(unit, minimum, maximum)}, not '{Spelling.Excerpt(text)}'.");

    /// <summary>What is expected, to follow "must be".</summary>
    public static string Describe(Unit unit, double minimum, double maximum)
    {
        string example = unit == Unit.Hertz ? ", written like 2e6 or \"2.4 MHz\"" : "";
        return $"a number from {Format(minimum, unit)} to {Format(maximum, unit)}{example}";
    }

    public static string Format(double value, Unit unit) => unit switch
    {
        Unit.Hertz => WithPrefix(value, "Hz"),
        Unit.Decibels => $"{value:0.###} dB",
        Unit.Seconds => $"{value:0.######} s",
        Unit.Milliseconds => $"{value:0.###} ms",
        Unit.PartsPerMillion => $"{value:0.###} ppm",
        Unit.Degrees => $"{value:0.###} degrees",
        _ => $"{value:0.######}",
    };

    public static string Frequency(double hertz) => WithPrefix(hertz, "Hz");

    public static string Rate(double samplesPerSecond) => WithPrefix(samplesPerSecond, "S/s");

    private static string WithPrefix(double value, string unit) => Math.Abs(value) switch
    {
        >= 1e9 => $"{value / 1e9:0.#########} G{unit}",
        >= 1e6 => $"{value / 1e6:0.######} M{unit}",
        >= 1e3 => $"{value / 1e3:0.###} k{unit}",
        _ => $"{value:0.###} {unit}",
    };

    private static int? PowerOfTen(string suffix, Unit unit) => (unit, suffix) switch
    {
        (_, "") => 0,
        (Unit.Hertz, "hz" or "s/s" or "sa/s" or "sps" or "samples/s") => 0,
        (Unit.Hertz, ['k', .. var rest]) when PowerOfTen(rest, unit) == 0 => 3,
        (Unit.Hertz, ['m', .. var rest]) when PowerOfTen(rest, unit) == 0 => 6,
        (Unit.Hertz, ['g', .. var rest]) when PowerOfTen(rest, unit) == 0 => 9,
        (Unit.Decibels, "db" or "dbfs" or "dbc") => 0,
        (Unit.Seconds, "s" or "sec" or "seconds") or (Unit.Milliseconds, "ms") => 0,
        (Unit.Seconds, "ms") => -3,
        (Unit.Milliseconds, "s") => 3,
        (Unit.PartsPerMillion, "ppm") or (Unit.Degrees, "deg" or "degrees" or "°") => 0,
        _ => null,
    };

    [GeneratedRegex($"^{DigitsPattern}{ExponentPattern}{UnitPattern}$")]
    private static partial Regex NumberAndUnit();
}
