using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Radio.Dsp.Coding;

namespace Radio.Dsp.Modulation;

/// <summary>
/// Square Gray QAM of unit mean power, labelled as in 3GPP TS 38.211, 5.1. The bits of n cells lie in planes of n: the
/// signs of the real parts, the signs of the imaginary parts, then the next level of each, down to the least reliable,
/// but shaped levels come before the signs. Both directions need at least <see cref="MinCells"/> cells.
/// </summary>
internal static unsafe class Qam
{
    public const int MaxBitsPerCell = 12;
    public const int MinCells = ByteLanes.Count;

    /// <summary>A value this many nats less likely than the nearest point is an outlier, and is erased.</summary>
    private const float OutlierNats = 60;

    /// <summary>Maps packed bits, which are followed by <see cref="PackedBits.SlackBytes"/> to spare.</summary>
    public static void Map(Alphabet alphabet, ReadOnlySpan<byte> bits, Cells destination)
    {
        int count = destination.Length;
        Require(alphabet.BitsPerCell, count, bits);
        fixed (byte* source = bits)
        fixed (float* re = destination.Re, im = destination.Im)
        {
            MapAxis(alphabet, source, 0, re, count);
            MapAxis(alphabet, source, count, im, count);
        }
    }

    /// <summary>Max-log LLRs, positive for 0. Values that are not numbers, or far off the grid, give zeros.</summary>
    /// <param name="alphabet">The points and their priors.</param>
    /// <param name="cells">Points plus noise.</param>
    /// <param name="snr">One over each cell's noise variance, from 0 to 1e6.</param>
    /// <param name="flips">The whitening to undo: a set bit negates its LLR. With slack as for mapping.</param>
    /// <param name="llrs">Receives the LLRs, in the decoder's steps.</param>
    public static void Demap(
        Alphabet alphabet, Cells cells, ReadOnlySpan<float> snr, ReadOnlySpan<byte> flips, Span<sbyte> llrs)
    {
        int count = cells.Length;
        Require(alphabet.BitsPerCell, count, flips);
        fixed (float* re = cells.Re, im = cells.Im, weights = snr[..count])
        fixed (byte* flipped = flips)
        fixed (sbyte* destination = llrs[..(count * alphabet.BitsPerCell)])
        {
            DemapAxis(alphabet, re, weights, count, flipped, 0, destination);
            DemapAxis(alphabet, im, weights, count, flipped, count, destination);
        }
    }

    private static void Require(int bitsPerCell, int cells, ReadOnlySpan<byte> bits)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(cells, MinCells);
        int neededBytes = (cells * bitsPerCell / 8) + PackedBits.SlackBytes;
        ArgumentOutOfRangeException.ThrowIfLessThan(bits.Length, neededBytes, nameof(bits));
    }

    [MethodImpl(Hot.Kernel)]
    private static void MapAxis(Alphabet alphabet, byte* bits, int firstBit, float* axis, int count)
    {
        Vector256<float> scale = Vector256.Create(alphabet.HalfSpacing);
        for (int next = 0; next < count; next += ByteLanes.Count)
        {
            // The last vector overlaps the one before it. An amplitude is ±(2^(m-1) - (±(2^(m-2) - ... (±1)))).
            int i = Math.Min(next, count - ByteLanes.Count);
            Vector256<sbyte> amplitude = default, centre = Vector256<sbyte>.One;
            for (int level = (alphabet.BitsPerCell / 2) - 1; level >= 0; level--, centre += centre)
            {
                int bit = firstBit + (2 * count * alphabet.PlaceOf(level)) + i;
                amplitude = ByteLanes.NegateWhere(centre - amplitude, bits, bit);
            }

            ByteLanes.StoreScaled(amplitude, scale, axis + i);
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static void DemapAxis(
        Alphabet alphabet, float* axis, float* snr, int count, byte* flips, int firstBit, sbyte* llrs)
    {
        int levels = alphabet.BitsPerCell / 2;
        float half = alphabet.HalfSpacing;
        float size = 1 << levels;

        // On a grid of spacing 1, u is a value and w is the LLR's steps for each unit of SignLlr(u).
        Vector256<float> toGrid = Vector256.Create(0.5f / half);
        Vector256<float> toSteps = Vector256.Create(8 * half * half * LdpcDecoder.StepsPerNat);
        Vector256<float> edge = Vector256.Create(size / 2), one = Vector256<float>.One;
        Vector256<sbyte> floor = Vector256.Create((sbyte)-127);
        Vector256<sbyte> top = Vector256.Create(alphabet.Priors.Top);
        Vector256<sbyte> inner = Vector256.Create(alphabet.Priors.Inner);
        Vector256<sbyte> outer = Vector256.Create(alphabet.Priors.Outer);
        for (int next = 0; next < count; next += ByteLanes.Count)
        {
            int i = Math.Min(next, count - ByteLanes.Count);
            float* x = axis + i, s = snr + i;
            Screen(Vector256.Load(x) * toGrid, Vector256.Load(s) * toSteps, edge, out var u0, out var w0);
            Screen(Vector256.Load(x + 8) * toGrid, Vector256.Load(s + 8) * toSteps, edge, out var u1, out var w1);
            Screen(Vector256.Load(x + 16) * toGrid, Vector256.Load(s + 16) * toSteps, edge, out var u2, out var w2);
            Screen(Vector256.Load(x + 24) * toGrid, Vector256.Load(s + 24) * toSteps, edge, out var u3, out var w3);
            Vector256<float> side = edge;
            Vector256<sbyte> prior = default;
            for (int level = 0; ; level++)
            {
                Vector256<float> last = side - one;
                Vector256<sbyte> steps = level == levels - 1
                    ? ByteLanes.Round(u0 * w0, u1 * w1, u2 * w2, u3 * w3)
                    : ByteLanes.Round(
                        SignLlr(u0, last) * w0, SignLlr(u1, last) * w1, SignLlr(u2, last) * w2, SignLlr(u3, last) * w3);
                int bit = firstBit + (2 * count * alphabet.PlaceOf(level)) + i;
                Vector256<sbyte> posterior = Vector256.Max(Vector256.AddSaturate(steps, prior), floor);
                ByteLanes.NegateWhere(posterior, flips, bit).Store(llrs + bit);
                if (level == levels - 1)
                {
                    break;
                }

                prior = level switch
                {
                    0 => top,
                    1 => Vector256.ConditionalSelect(Vector256.IsNegative(steps), outer, inner),
                    _ => default,
                };

                // Gray labels mirror, so the next bit is the sign of a grid half the size.
                side *= 0.5f;
                u0 = side - Vector256.Abs(u0);
                u1 = side - Vector256.Abs(u1);
                u2 = side - Vector256.Abs(u2);
                u3 = side - Vector256.Abs(u3);
            }
        }
    }

    /// <summary>Zeroes a value and its weight unless the value is plausible. A NaN fails the comparison.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Screen(
        Vector256<float> value,
        Vector256<float> weight,
        Vector256<float> edge,
        out Vector256<float> u,
        out Vector256<float> w)
    {
        Vector256<float> beyond = Vector256.Abs(value) - edge;
        Vector256<float> limit = Vector256.Create(2 * OutlierNats * LdpcDecoder.StepsPerNat);
        Vector256<float> keep = Vector256.LessThan(beyond * Vector256.Abs(beyond) * weight, limit);
        u = value & keep;
        w = weight & keep;
    }

    /// <summary>
    /// With points at ±1/2, ±3/2, ... and k + 1/2 the one nearest |u|, the nearest of the other sign is -1/2, and half
    /// the difference of their squared distances is (k + 1)(|u| - k/2).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> SignLlr(Vector256<float> u, Vector256<float> last)
    {
        Vector256<float> size = Vector256.Abs(u);
        Vector256<float> k = Vector256.Floor(Simd.Min(size, last));
        return ((k + Vector256<float>.One) * (size - (k * 0.5f))) ^ (size ^ u);
    }
}
