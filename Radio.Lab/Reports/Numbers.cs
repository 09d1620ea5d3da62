using System.Globalization;
using Radio.Lab.Reports.Figures;
using Radio.Theory;

namespace Radio.Lab.Reports;

/// <summary>Numbers for people to read. An unknown one is a dash.</summary>
internal static class Numbers
{
    public const string Unknown = "-";

    // Adding zero keeps a tiny negative value from showing as -0.00.
    public static string Fixed(double? value, int decimals = 2) =>
        value is double number ? (Math.Round(number, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture) : Unknown;

    public static string Short(double value) => (Math.Round(value, 2) + 0.0).ToString(CultureInfo.InvariantCulture);

    public static string Gains(Gains? gains) =>
        gains is Gains known ? string.Join(", ", GainAxes.Present(known).Select(link => Short(GainAxes.Db(known, link)!.Value))) : Unknown;
}
