using System.Globalization;

namespace Radio.Dsp;

/// <summary>Numbers for people to read. An unknown one is a dash.</summary>
internal static class Numbers
{
    public const string Unknown = "-";

    public static string Fixed(double? value, int decimals = 2, MidpointRounding ties = MidpointRounding.ToEven)
    {
        if (value is not double number)
        {
            return Unknown;
        }

        // Adding zero keeps a tiny negative value from showing as -0.00.
        double rounded = Math.Round(number, decimals, ties) + 0.0;
        return rounded.ToString($"F{decimals}", CultureInfo.InvariantCulture);
    }

    public static string Level(double? db) => Fixed(db, 1, MidpointRounding.AwayFromZero);

    public static string Short(double value) => (Math.Round(value, 2) + 0.0).ToString(CultureInfo.InvariantCulture);
}
