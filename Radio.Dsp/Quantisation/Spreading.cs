using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp.Quantisation;

/// <summary>
/// An orthonormal Walsh-Hadamard transform across the 16 parts of a frame, which is its own inverse. Around a quantiser
/// it makes the input nearly Gaussian and the noise too, whatever constellations the cells hold.
/// </summary>
internal static class Spreading
{
    public const int Parts = 16;

    public static void Apply(Cells cells)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Length % Parts, 0, nameof(cells));
        Transform(cells.Re);
        Transform(cells.Im);
    }

    private static void Transform(Span<float> plane)
    {
        TransformQuarters(plane);
        for (int first = 0; first < plane.Length; first += plane.Length / 4)
        {
            TransformQuarters(plane.Slice(first, plane.Length / 4));
        }
    }

    /// <summary>Two stages in one pass: between the halves, and then between the quarters of each half.</summary>
    [MethodImpl(Hot.Kernel)]
    private static void TransformQuarters(Span<float> values)
    {
        int quarter = values.Length / 4, i = 0;
        for (; i <= quarter - Vector256<float>.Count; i += Vector256<float>.Count)
        {
            Vector256<float> a = Simd.Load(values, i), b = Simd.Load(values, i + quarter);
            Vector256<float> c = Simd.Load(values, i + (2 * quarter)), d = Simd.Load(values, i + (3 * quarter));
            TwoStages(ref a, ref b, ref c, ref d);
            Simd.Store(a, values, i);
            Simd.Store(b, values, i + quarter);
            Simd.Store(c, values, i + (2 * quarter));
            Simd.Store(d, values, i + (3 * quarter));
        }

        for (; i < quarter; i++)
        {
            Vector256<float> a = Vector256.Create(values[i]), b = Vector256.Create(values[i + quarter]);
            Vector256<float> c = Vector256.Create(values[i + (2 * quarter)]);
            Vector256<float> d = Vector256.Create(values[i + (3 * quarter)]);
            TwoStages(ref a, ref b, ref c, ref d);
            values[i] = a.ToScalar();
            values[i + quarter] = b.ToScalar();
            values[i + (2 * quarter)] = c.ToScalar();
            values[i + (3 * quarter)] = d.ToScalar();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TwoStages(
        ref Vector256<float> a, ref Vector256<float> b, ref Vector256<float> c, ref Vector256<float> d)
    {
        Butterfly(ref a, ref c);
        Butterfly(ref b, ref d);
        Butterfly(ref a, ref b);
        Butterfly(ref c, ref d);
    }

    /// <summary>(x, y) becomes (x + y, x - y) / √2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly(ref Vector256<float> x, ref Vector256<float> y)
    {
        const float Scale = 0.70710678f;
        Vector256<float> difference = x - y;
        x = (x + y) * Scale;
        y = difference * Scale;
    }
}
