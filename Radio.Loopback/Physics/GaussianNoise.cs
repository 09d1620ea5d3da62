using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Radio.Dsp;

namespace Radio.Loopback.Physics;

/// <summary>
/// Independent normal values: the Box-Muller transform on eight xoshiro128++ generators side by side. The radius
/// comes from 39 random bits, so the tails are true out to 7.4 standard deviations.
/// </summary>
internal sealed class GaussianNoise
{
    /// <summary>Values come in groups of this many.</summary>
    public const int GroupSize = 16;

    private Generators _generators;

    public GaussianNoise(SeededRandom random)
    {
        Span<ulong> seeds = stackalloc ulong[16];
        foreach (ref ulong seed in seeds)
        {
            seed = random.NextBits();
        }

        _generators = MemoryMarshal.Read<Generators>(MemoryMarshal.AsBytes(seeds));
    }

    [MethodImpl(Hot.Kernel)]
    public void Fill(float deviation, Span<float> destination)
    {
        Lengths.RequireMultiple(destination.Length, GroupSize);
        Span<Vector256<float>> vectors = MemoryMarshal.Cast<float, Vector256<float>>(destination);

        // In one loop the steps would wait for each other and run out of registers. Each pair of vectors holds two
        // words, then a radius and the second word, and then two values.
        _generators.Fill(MemoryMarshal.Cast<Vector256<float>, Vector256<uint>>(vectors));
        MakeRadii(deviation, vectors);
        Turn(vectors);
    }

    // The first word and the second's low byte make the radius.
    [MethodImpl(Hot.Kernel)]
    private static void MakeRadii(float deviation, Span<Vector256<float>> pairs)
    {
        for (int i = 1; i < pairs.Length; i += 2)
        {
            Vector256<uint> first = pairs[i - 1].AsUInt32(), second = pairs[i].AsUInt32();
            Vector256<float> fine = ToFloat(second & Vector256.Create(0xFFu)) + Vector256.Create(0.5f);
            Vector256<float> uniform = (ToFloat(first >> 1) + (fine * (1f / 256))) * (1f / (1L << 31));
            pairs[i - 1] = Vector256.Sqrt(Vector256.Abs(Log(uniform) * 2)) * deviation;
        }
    }

    // The rest of the second word makes a sign and half a circle.
    [MethodImpl(Hot.Kernel)]
    private static void Turn(Span<Vector256<float>> pairs)
    {
        for (int i = 1; i < pairs.Length; i += 2)
        {
            Vector256<float> radius = pairs[i - 1];
            Vector256<uint> second = pairs[i].AsUInt32();
            Vector256<float> angle = ToFloat(second & Vector256.Create(~0x1FFu)) * (MathF.PI / (1L << 32));
            Vector256<float> sign = ((second >> 8) << 31).AsSingle();
            pairs[i - 1] = (radius * Cos(angle)) ^ sign;
            pairs[i] = radius * Sin(angle);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> ToFloat(Vector256<uint> signed) => Vector256.ConvertToSingle(signed.AsInt32());

    // x = 2^e·m with m in [√½, √2), and ln m = 2·atanh((m - 1)/(m + 1)).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Log(Vector256<float> x)
    {
        const int RootHalfBits = 0x3F3504F3;
        Vector256<int> exponent = (x.AsInt32() - Vector256.Create(RootHalfBits)) >> 23;
        Vector256<float> m = (x.AsInt32() - (exponent << 23)).AsSingle();
        Vector256<float> s = (m - Vector256<float>.One) / (m + Vector256<float>.One);
        Vector256<float> s2 = s * s;
        Vector256<float> series = Step(Step(Step(Vector256.Create(2f / 7), s2, 2f / 5), s2, 2f / 3), s2, 2);
        return (Vector256.ConvertToSingle(exponent) * 0.69314718f) + (s * series);
    }

    // Taylor series, good to 5e-7 for |x| ≤ π/2.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Sin(Vector256<float> x)
    {
        Vector256<float> x2 = x * x;
        Vector256<float> tail = Step(Step(Vector256.Create(-1f / 39916800), x2, 1f / 362880), x2, -1f / 5040);
        return x * Step(Step(Step(tail, x2, 1f / 120), x2, -1f / 6), x2, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Cos(Vector256<float> x)
    {
        Vector256<float> x2 = x * x;
        Vector256<float> tail = Step(Step(Vector256.Create(-1f / 3628800), x2, 1f / 40320), x2, -1f / 720);
        return Step(Step(Step(tail, x2, 1f / 24), x2, -1f / 2), x2, 1);
    }

    /// <summary>One step of Horner's rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Step(Vector256<float> sum, Vector256<float> x, float coefficient) =>
        Simd.MultiplyAdd(sum, x, Vector256.Create(coefficient));

    private struct Generators
    {
        private Vector256<uint> _s0, _s1, _s2, _s3;

        [MethodImpl(Hot.Kernel)]
        public void Fill(Span<Vector256<uint>> words)
        {
            // As locals they stay in registers.
            Vector256<uint> s0 = _s0, s1 = _s1, s2 = _s2, s3 = _s3;
            foreach (ref Vector256<uint> word in words)
            {
                Vector256<uint> sum = s0 + s3;
                word = ((sum << 7) | (sum >> 25)) + s0;
                Vector256<uint> shifted = s1 << 9;
                s2 ^= s0;
                s3 ^= s1;
                s1 ^= s2;
                s0 ^= s3;
                s2 ^= shifted;
                s3 = (s3 << 11) | (s3 >> 21);
            }

            (_s0, _s1, _s2, _s3) = (s0, s1, s2, s3);
        }
    }
}
