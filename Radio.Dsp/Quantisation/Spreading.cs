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
        for (int half = cells.Length / 2; half >= cells.Length / Parts; half /= 2)
        {
            for (int first = 0; first < cells.Length; first += 2 * half)
            {
                Butterflies(cells.Re.Slice(first, half), cells.Re.Slice(first + half, half));
                Butterflies(cells.Im.Slice(first, half), cells.Im.Slice(first + half, half));
            }
        }
    }

    /// <summary>(x, y) becomes (x + y, x - y) / √2.</summary>
    [MethodImpl(Hot.Kernel)]
    private static void Butterflies(Span<float> x, Span<float> y)
    {
        const float Scale = 0.70710678f;
        int i = 0;
        for (; i <= x.Length - Vector256<float>.Count; i += Vector256<float>.Count)
        {
            Vector256<float> a = Vector256.Create<float>(x[i..]), b = Vector256.Create<float>(y[i..]);
            ((a + b) * Scale).CopyTo(x[i..]);
            ((a - b) * Scale).CopyTo(y[i..]);
        }

        for (; i < x.Length; i++)
        {
            (x[i], y[i]) = ((x[i] + y[i]) * Scale, (x[i] - y[i]) * Scale);
        }
    }
}
