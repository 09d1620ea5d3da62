using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Radio.Dsp.Coding;

namespace Radio.Dsp.Lattice;

/// <summary>A distribution matcher: an rANS decoder turns random bytes into shaped upper digits, and back.</summary>
/// <remarks>
/// The digits use up a varying number of bits. A block holds fewer than the mean, and random padding makes up the rest.
/// The coder's last state travels with the lowest bits.
/// </remarks>
internal sealed class DigitShaper(int maxAxes)
{
    public const int StateBytes = sizeof(ulong);

    /// <summary>
    /// How far a block's bits stay below the mean. Q(4.5) of the blocks, 3 in a million, come out short all the same
    /// and fail their CRC.
    /// </summary>
    private const double MarginDeviations = 4.5;

    private const ulong LeastState = 1UL << 32;
    private const int PaddingWords = 128;

    // A digit takes at most 12 bits.
    private readonly uint[] _words = new uint[(maxAxes * DigitOdds.TotalBits / 32) + PaddingWords + 4];

    public static int Bytes(in BlockLayout layout, LatticeSide side)
    {
        double mean = 0, variance = 0;
        foreach (ref readonly LevelGroup group in layout.Pattern)
        {
            DigitOdds odds = DigitOdds.For(group, side);
            int axes = group.Axes * layout.Rows;
            mean += axes * odds.MeanBits;
            variance += axes * odds.BitsVariance;
        }

        return (int)Math.Max(0, (mean - (MarginDeviations * Math.Sqrt(variance)) - 1) / 8);
    }

    [MethodImpl(Hot.Kernel)]
    public void Shape(
        in BlockLayout layout,
        LatticeSide side,
        uint seed,
        ReadOnlySpan<byte> bytes,
        Span<int> digits,
        Span<byte> lastState)
    {
        Span<uint> words = _words;
        Span<byte> padding = MemoryMarshal.AsBytes(words).Slice(bytes.Length, PaddingWords * sizeof(uint));
        bytes.CopyTo(MemoryMarshal.AsBytes(words));
        padding.Clear();
        Scrambler.Apply(~seed, padding);
        ulong state = LeastState | words[0];
        int read = 1, first = 0;
        foreach (LevelGroup group in layout.Pattern)
        {
            DigitOdds odds = DigitOdds.For(group, side);
            byte[] digitOf = odds.Digits;
            int[] counts = odds.Counts;
            int[] starts = odds.Starts;
            foreach (ref int digit in digits.Slice(first, group.Axes * layout.Rows))
            {
                int slot = (int)state & ((1 << DigitOdds.TotalBits) - 1);
                int found = digitOf[slot];
                digit = found;
                state = ((ulong)counts[found] * (state >> DigitOdds.TotalBits)) + (ulong)(slot - starts[found]);
                if (state < LeastState)
                {
                    state = (state << 32) | words[read++];
                }
            }

            first += group.Axes * layout.Rows;
        }

        BinaryPrimitives.WriteUInt64LittleEndian(lastState, state);
    }

    /// <summary>Undoes <see cref="Shape"/>, last digit first. Wrong digits or a wrong state give wrong bytes.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Unshape(
        in BlockLayout layout,
        LatticeSide side,
        ReadOnlySpan<int> digits,
        ReadOnlySpan<byte> lastState,
        Span<byte> bytes)
    {
        Span<uint> words = _words;
        ulong state = BinaryPrimitives.ReadUInt64LittleEndian(lastState);
        int written = words.Length, axis = layout.Axes;
        for (int g = LevelPattern.Groups - 1; g >= 0; g--)
        {
            DigitOdds odds = DigitOdds.For(layout.Pattern[g], side);
            int[] counts = odds.Counts;
            int[] starts = odds.Starts;
            for (int first = axis - (layout.Pattern[g].Axes * layout.Rows); axis > first;)
            {
                int digit = (int)Math.Min((uint)digits[--axis], (uint)counts.Length - 1);
                ulong count = (ulong)counts[digit];
                if (state >> (64 - DigitOdds.TotalBits) >= count)
                {
                    words[--written] = (uint)state;
                    state >>= 32;
                }

                (ulong quotient, ulong remainder) = Math.DivRem(state, count);
                state = (quotient << DigitOdds.TotalBits) + remainder + (ulong)starts[digit];
            }
        }

        words[--written] = (uint)state;
        ReadOnlySpan<byte> stream = MemoryMarshal.AsBytes(words[written..]);
        stream[..Math.Min(stream.Length, bytes.Length)].CopyTo(bytes);
    }
}
