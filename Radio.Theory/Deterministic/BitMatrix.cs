using System.Numerics;

namespace Radio.Theory.Deterministic;

/// <summary>A square matrix over GF(2). A vector is a word whose bit 0 is the top signal level.</summary>
internal sealed class BitMatrix
{
    private readonly ulong[] _columns;

    private BitMatrix(ulong[] columns) => _columns = columns;

    public int Size => _columns.Length;

    public bool this[int row, int column] => ((_columns[column] >> row) & 1) != 0;

    public static ulong operator *(BitMatrix matrix, ulong vector)
    {
        ulong sum = 0;
        for (; vector != 0; vector &= vector - 1)
        {
            sum ^= matrix._columns[BitOperations.TrailingZeroCount(vector)];
        }

        return sum;
    }

    public static BitMatrix operator *(BitMatrix left, BitMatrix right) =>
        new(Array.ConvertAll(right._columns, column => left * column));

    public static BitMatrix From(int size, Func<int, int, bool> isOne)
    {
        ulong[] columns = new ulong[size];
        for (int column = 0; column < size; column++)
        {
            for (int row = 0; row < size; row++)
            {
                columns[column] |= isOne(row, column) ? 1UL << row : 0;
            }
        }

        return new BitMatrix(columns);
    }

    /// <summary>
    /// S to the power of size - <paramref name="levels"/>, as in (3): the sender's top levels arrive as the receiver's
    /// lowest.
    /// </summary>
    public static BitMatrix Link(int size, int levels) => From(size, (row, column) => row == column + size - levels);

    /// <summary>The vector with ones on <paramref name="count"/> levels from <paramref name="first"/> down.</summary>
    public static ulong Band(int first, int count) => ((1UL << count) - 1) << first;

    public static IEnumerable<int> LevelsIn(ulong vector)
    {
        for (; vector != 0; vector &= vector - 1)
        {
            yield return BitOperations.TrailingZeroCount(vector);
        }
    }
}
