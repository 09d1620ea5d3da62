namespace Radio.Dsp.Modulation;

/// <summary>
/// A complete prefix code over 256 symbols, with lengths near a constant plus each symbol's cost. Random bits parsed by
/// it give symbols of probability near 2^-cost. The dearest symbols get no word at all.
/// </summary>
internal sealed class PrefixCode
{
    public const int LongestWord = 12;
    public const int CostStepsPerBit = 16;

    private const int Symbols = 256, Windows = 1 << LongestWord;

    public PrefixCode(Func<int, int> costOf)
    {
        int[] shares = Share(costOf);
        int next = 0;
        for (int length = 1; length <= LongestWord; length++)
        {
            for (int symbol = 0; symbol < Symbols; symbol++)
            {
                if (shares[symbol] != Windows >> length)
                {
                    continue;
                }

                int word = Mirror(next);
                Words[symbol] = (word << 8) | length;
                for (int window = word; window < Windows; window += 1 << length)
                {
                    LengthOf[window] = (byte)length;
                    SymbolOf[window] = (byte)symbol;
                }

                ShortestWord = Math.Min(ShortestWord, length);
                MeanLength += (double)length * shares[symbol] / Windows;
                next += shares[symbol];
            }
        }
    }

    /// <summary>For the next <see cref="LongestWord"/> bits, the length of their first word.</summary>
    public byte[] LengthOf { get; } = new byte[Windows];

    /// <summary>And its symbol. Parsing waits only for the lengths, which alone are half as much to cache.</summary>
    public byte[] SymbolOf { get; } = new byte[Windows];

    /// <summary>For a symbol: 256 · word + length, or zero if it has none.</summary>
    public int[] Words { get; } = new int[Symbols];

    public int ShortestWord { get; } = LongestWord;

    /// <summary>A binary fraction, so it is exact.</summary>
    public double MeanLength { get; }

    /// <summary>
    /// Shares out the windows in powers of two so as to minimise Σ m (cost + log2 m), cheapest step first. For each
    /// window that it takes, a symbol's first step adds its cost, and a doubling from m adds cost + log2 m + 2.
    /// </summary>
    private static int[] Share(Func<int, int> costOf)
    {
        var steps = new PriorityQueue<int, int>(Symbols);
        for (int symbol = 0; symbol < Symbols; symbol++)
        {
            steps.Enqueue(symbol, (costOf(symbol) * Symbols) + symbol);
        }

        int[] shares = new int[Symbols];
        for (int left = Windows; left > 0 && steps.TryDequeue(out int symbol, out int price);)
        {
            int more = Math.Max(1, shares[symbol]);
            if (more <= left)
            {
                steps.Enqueue(symbol, price + ((shares[symbol] == 0 ? 2 : 1) * CostStepsPerBit * Symbols));
                shares[symbol] += more;
                left -= more;
            }
        }

        return shares;
    }

    private static int Mirror(int window)
    {
        int mirrored = 0;
        for (int bit = 0; bit < LongestWord; bit++)
        {
            mirrored = (mirrored << 1) | ((window >> bit) & 1);
        }

        return mirrored;
    }
}
