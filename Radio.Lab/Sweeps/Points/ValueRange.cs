using System.Globalization;
using Radio.Devices;
using Radio.Theory;

namespace Radio.Lab.Sweeps.Points;

/// <summary>
/// Values with commas between them, each a number or FROM:TO:STEP with both ends included. It counts in decimal, so
/// 0:1:0.1 gives exactly 0.3 and ends at 1.
/// </summary>
internal sealed class ValueRange
{
    private readonly Progression[] _parts;

    public ValueRange(decimal from, decimal step, int count)
        : this([new Progression(from, step, count)])
    {
    }

    private ValueRange(Progression[] parts) => _parts = parts;

    public int Count => _parts.Sum(part => part.Count);

    public IEnumerable<double> Values =>
        from part in _parts from index in Enumerable.Range(0, part.Count) select (double)part[index] + 0.0;

    public static ValueRange ParseGains(string text, string option) =>
        new Parser(text, option, (decimal)-Gains.LimitDb, (decimal)Gains.LimitDb, "20, 0,10,20 or 0:40:5").Parse();

    public static ValueRange ParseWeights(string text, string option) =>
        new Parser(text, option, 0, 1, "0.5 or 0:1:0.1").Parse();

    public override string ToString() => string.Join(',', _parts);

    private readonly record struct Progression(decimal From, decimal Step, int Count)
    {
        public decimal this[int index] => From + (index * Step);

        public override string ToString() => Count == 1
            ? string.Create(CultureInfo.InvariantCulture, $"{(double)From}")
            : string.Create(CultureInfo.InvariantCulture, $"{(double)From}:{(double)this[Count - 1]}:{(double)Step}");
    }

    private sealed class Parser(string text, string option, decimal lowest, decimal highest, string examples)
    {
        public ValueRange Parse()
        {
            Progression[] parts = [.. text.Split(',').Select(Part)];
            return parts.Sum(part => (long)part.Count) <= PointSet.MostPoints ? new ValueRange(parts) : throw TooMany();
        }

        /// <summary>
        /// Whether that step leads from the first value towards the last, without passing it at once.
        /// </summary>
        private static bool Leads(decimal from, decimal to, decimal step) =>
            step != 0 && Math.Sign(step) == Math.Sign(to - from) && Math.Abs(step) <= Math.Abs(to - from);

        private static bool Lands(decimal from, decimal to, decimal step) =>
            Leads(from, to, step) && (to - from) % step == 0;

        private Progression Part(string part) => part.Split(':') switch
        {
            [string only] => new Progression(InLimits(Number(only)), 1, 1),
            [string from, string to, string step] => Range(InLimits(Number(from)), InLimits(Number(to)), Number(step)),
            _ => throw Refusal("a range has three parts"),
        };

        private Progression Range(decimal from, decimal to, decimal step)
        {
            if (IsInMatlabOrder(from, to, step))
            {
                string respelt = string.Create(CultureInfo.InvariantCulture, $"{from}:{step}:{to}");
                throw new BadInputException(
                    $"{option} {text}: a range is FROM:TO:STEP, and this looks like MATLAB's FROM:STEP:TO. " +
                    $"Write {respelt}, " +
                    "or make TO a value that the steps reach.");
            }

            if (step == 0 || (from != to && !Leads(from, to, step)))
            {
                throw Refusal("that step never gets from FROM to TO");
            }

            return Math.Abs(to - from) / PointSet.MostPoints < Math.Abs(step)
                ? new Progression(from, step, (int)((to - from) / step) + 1)
                : throw TooMany();
        }

        // It is if it makes no range in our order and does in MATLAB's, or if only MATLAB's ends on its last value.
        private bool IsInMatlabOrder(decimal first, decimal second, decimal third) =>
            third >= lowest && third <= highest && Leads(first, third, second) && !Lands(first, second, third)
            && (!Leads(first, second, third) || Lands(first, third, second));

        private decimal Number(string part) =>
            decimal.TryParse(
                part.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
                ? value
                : throw Refusal($"'{part}' is not a usable number");

        private decimal InLimits(decimal value) =>
            value >= lowest && value <= highest ? value : throw Refusal($"values must lie from {lowest} to {highest}");

        private BadInputException Refusal(string cause) =>
            new($"{option} {text}: {cause}. Give a value, a list or FROM:TO:STEP, such as {examples}.");

        private BadInputException TooMany() => PointSet.TooMany($"{option} {text}");
    }
}
