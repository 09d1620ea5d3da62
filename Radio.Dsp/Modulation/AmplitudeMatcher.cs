using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Radio.Dsp.Coding;

namespace Radio.Dsp.Modulation;

/// <summary>
/// Turns a fixed number of random bits into a fixed number of symbols that favour small amplitudes, and back. A symbol
/// is a byte: the top amplitude bit of eight axes, or the top two of four axes, a nibble for each level. The bits are
/// parsed by a family of prefix codes, whose slope goes from uniform to steep. Every few symbols, both sides take the
/// code that would just use up the bits that are left. A word's length follows its energy, so the fixed total also
/// steadies the power.
/// </summary>
internal sealed unsafe class AmplitudeMatcher
{
    // Four words fit one read of 57 bits.
    private const int RunSymbols = 4;
    private const int Slopes = 24;
    private const int RateStepsPerBit = 16;

    private static readonly Lazy<AmplitudeMatcher>[] ByLevels = [new(() => new(1)), new(() => new(2))];

    private readonly int _levels;
    private readonly PrefixCode[] _codes;
    private readonly int[] _slopeForRate;

    private AmplitudeMatcher(int levels)
    {
        _levels = levels;
        int[] costs = [.. Enumerable.Range(0, 256).Select(symbol => Rings((byte)symbol).Sum(RingCost))];
        _codes = [.. Enumerable.Range(0, Slopes).Select(slope => new PrefixCode(symbol => slope * costs[symbol]))];
        _slopeForRate = new int[(8 * RateStepsPerBit) + 1];
        for (int rate = _slopeForRate.Length - 1, slope = 0; rate >= 0; rate--)
        {
            while (slope + 1 < Slopes && NextIsNearer(slope, rate))
            {
                slope++;
            }

            _slopeForRate[rate] = slope;
        }

        // Ring r has energy 1 + 8 · r(r + 1)/2. Two rings need steeper codes than four to give up as many bits.
        int RingCost(int ring) => levels == 1 ? 3 * ring : ring * (ring + 1) / 2;

        // Whether the middle of this step of rate lies below the middle of the two codes' mean lengths.
        bool NextIsNearer(int slope, int rate) =>
            (_codes[slope].MeanLength + _codes[slope + 1].MeanLength) * RateStepsPerBit > (2 * rate) + 1;
    }

    /// <summary>The matcher for the top one or two amplitude bits. Threads may share it.</summary>
    public static AmplitudeMatcher For(int levels) => ByLevels[levels - 1].Value;

    /// <summary>For each of a symbol's axes, the ring of amplitudes that its Gray bits select; 0 is inmost.</summary>
    public IEnumerable<int> Rings(byte symbol) => Enumerable.Range(0, 8 / _levels).Select(axis =>
    {
        int outer = (symbol >> axis) & 1;
        return _levels == 1 ? outer : (2 * outer) + (1 ^ outer ^ ((symbol >> (4 + axis)) & 1));
    });

    /// <summary>Matches at most 8 bits for each symbol. The 8 bytes after the bits are read as padding.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Match(ReadOnlySpan<byte> bits, int count, Span<byte> symbols)
    {
        Require(bits.Length, count, symbols.Length);
        fixed (byte* source = bits, destination = symbols)
        {
            int position = 0, planned = Plan(count, symbols.Length);
            byte* next = destination;
            for (int left = symbols.Length; left > 0; left -= RunSymbols, next += RunSymbols)
            {
                PrefixCode code = Choose(ref planned, count - position, left);
                ulong window = PackedBits.Read(source, position);
                if (left < RunSymbols)
                {
                    for (int i = 0; i < left; i++)
                    {
                        window >>= Parse(code, window, next + i);
                    }

                    return;
                }

                int first = Parse(code, window, next);
                int second = Parse(code, window >>= first, next + 1);
                int third = Parse(code, window >>= second, next + 2);
                int fourth = Parse(code, window >> third, next + 3);
                position = Math.Min(position + first + second + third + fourth, count);
            }
        }
    }

    /// <summary>Undoes <see cref="Match"/>, and spoils the 8 bytes after the bits. Any symbols give bits.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Dematch(ReadOnlySpan<byte> symbols, Span<byte> bits, int count)
    {
        Require(bits.Length, count, symbols.Length);
        bits[..((count + 7) / 8)].Clear();
        fixed (byte* destination = bits)
        {
            ulong window = 0;
            int planned = Plan(count, symbols.Length);
            for (int done = 0, position = 0; done < symbols.Length && position < count;)
            {
                int[] words = Choose(ref planned, count - position, symbols.Length - done).Words;
                int filled = position & 7;
                if (symbols.Length - done >= RunSymbols)
                {
                    Append(words[symbols[done]], ref window, ref filled);
                    Append(words[symbols[done + 1]], ref window, ref filled);
                    Append(words[symbols[done + 2]], ref window, ref filled);
                    Append(words[symbols[done + 3]], ref window, ref filled);
                    done += RunSymbols;
                }
                else
                {
                    for (; done < symbols.Length; done++)
                    {
                        Append(words[symbols[done]], ref window, ref filled);
                    }
                }

                Unsafe.WriteUnaligned(destination + (position >> 3), window);
                window >>= filled & ~7;
                position = (position & ~7) + filled;
            }
        }
    }

    /// <summary>Stores the symbol of the window's first word, and returns the word's length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Parse(PrefixCode code, ulong window, byte* symbol)
    {
        nuint index = (nuint)window & ((1 << PrefixCode.LongestWord) - 1);
        int length = Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(code.LengthOf), index);
        *symbol = Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(code.SymbolOf), index);
        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Append(int word, ref ulong window, ref int filled)
    {
        window |= (ulong)(word >> 8) << filled;
        filled += (byte)word;
    }

    private static void Require(int bytes, int count, int symbols)
    {
        ArgumentOutOfRangeException.ThrowIfZero(symbols);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count, 8 * (uint)symbols, nameof(count));
        ArgumentOutOfRangeException.ThrowIfLessThan(bytes, (count / 8) + sizeof(ulong));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Plan(int bitsLeft, int symbolsLeft) =>
        _slopeForRate[Math.Min((uint)(bitsLeft * RateStepsPerBit) / (uint)symbolsLeft, 8 * RateStepsPerBit)];

    /// <summary>Each run's code is planned one run ahead, so that parsing need not wait for the division.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PrefixCode Choose(ref int planned, int bitsLeft, int symbolsLeft)
    {
        int slope = planned;
        planned = Plan(bitsLeft, symbolsLeft);

        // Even after a run of the shortest words, the rest must fit at the uniform code's 8 bits a symbol.
        int run = Math.Min(RunSymbols, symbolsLeft);
        int least = bitsLeft - (8 * (symbolsLeft - run));
        while (least > 0 && run * _codes[slope].ShortestWord < least && slope > 0)
        {
            slope--;
        }

        return _codes[slope];
    }
}
