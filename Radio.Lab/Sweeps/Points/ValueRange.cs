using System.Globalization;
using Radio.Devices;
using Radio.Theory;

namespace Radio.Lab.Sweeps.Points;

/// <summary>One value, or FROM:TO:STEP with both ends included. It counts in decimal, so 0:1:0.1 gives exactly 0.3 and ends at 1.</summary>
internal sealed record ValueRange(decimal From, decimal Step, int Count)
{
    public IEnumerable<double> Values => Enumerable.Range(0, Count).Select(index => (double)(From + (index * Step)) + 0.0);

    public static ValueRange ParseGains(string text, string option) => Parse(text, option, -Gains.LimitDb, Gains.LimitDb, "20 or 0:40:5");

    public static ValueRange ParseWeights(string text, string option) => Parse(text, option, 0, 1, "0.5 or 0:1:0.1");

    public override string ToString() => Count == 1
        ? string.Create(CultureInfo.InvariantCulture, $"{(double)From}")
        : string.Create(CultureInfo.InvariantCulture, $"{(double)From}:{(double)(From + ((Count - 1) * Step))}:{(double)Step}");

    private static ValueRange Parse(string text, string option, double lowest, double highest, string example)
    {
        BadInputException Refusal(string cause) => new($"{option} {text}: {cause}. Give a value or FROM:TO:STEP, such as {example}.");
        decimal Number(string part) =>
            decimal.TryParse(part.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
                ? value
                : throw Refusal($"'{part}' is not a usable number");

        (decimal from, decimal to, decimal step) = text.Split(':') switch
        {
            [string only] => (Number(only), Number(only), 1),
            [string first, string last, string stride] => (Number(first), Number(last), Number(stride)),
            _ => throw Refusal("a range has three parts"),
        };
        if (Math.Min(from, to) < (decimal)lowest || Math.Max(from, to) > (decimal)highest)
        {
            throw Refusal($"values must lie from {lowest} to {highest}");
        }

        if (step == 0 || (from != to && Math.Sign(step) != Math.Sign(to - from)))
        {
            throw Refusal("that step never gets from FROM to TO");
        }

        return Math.Abs(to - from) / PointSet.MostPoints >= Math.Abs(step)
            ? throw PointSet.TooMany($"{option} {text}")
            : new ValueRange(from, step, (int)((to - from) / step) + 1);
    }
}
