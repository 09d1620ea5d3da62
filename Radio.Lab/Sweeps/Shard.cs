using System.Globalization;
using Radio.Devices;

namespace Radio.Lab.Sweeps;

/// <summary>Every Count-th row of a sweep. Shard 0 is shard Count, so job arrays may count from 0 or from 1.</summary>
internal readonly record struct Shard(int Number, int Count)
{
    public static Shard Whole => new(1, 1);

    public static Shard Parse(string text) =>
        text.Split('/') is [string first, string second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int number)
        && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
        && count >= 1 && number >= 0 && number <= count
            ? new Shard(number == 0 ? count : number, count)
            : throw new BadInputException(
                $"--shard {text}: give I/N with I from 1 to N (or from 0 to N - 1), such as 2/8.");

    public bool Holds(int row) => row % Count == Number - 1;

    public int RowsOf(int total) => (total / Count) + (Number <= total % Count ? 1 : 0);

    public override string ToString() => $"{Number}/{Count}";
}
