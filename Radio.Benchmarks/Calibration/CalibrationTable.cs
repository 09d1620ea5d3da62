using System.Globalization;

namespace Radio.Benchmarks.Calibration;

/// <summary>Prints measured figures in the form that the source holds them.</summary>
internal static class CalibrationTable
{
    public static void Print(TextWriter output, string name, IEnumerable<double> values, string format)
    {
        output.WriteLine(name);
        foreach (double[] row in values.Chunk(12))
        {
            IEnumerable<string> figures = row.Select(value => value.ToString(format, CultureInfo.InvariantCulture));
            output.WriteLine($"        {string.Join(", ", figures)},");
        }
    }
}
