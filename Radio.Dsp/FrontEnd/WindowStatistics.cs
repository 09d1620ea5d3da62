using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp.FrontEnd;

/// <summary>What a short run of a converter's samples looks like. Full scale is ±1 on each axis.</summary>
/// <param name="Mean">E[y].</param>
/// <param name="Power">E[|y - Mean|²].</param>
/// <param name="PseudoPower">E[(y - Mean)²], which is zero where I and Q are in balance.</param>
/// <param name="ClippedSamples">Samples with I or Q at full scale.</param>
/// <param name="ClippedValues">The same, with I and Q counted apart.</param>
/// <param name="RepeatedValues">
/// Values of I or Q that equal those half a window later, out of <see cref="Length"/> compared.
/// </param>
internal readonly record struct WindowStatistics(
    Complex Mean, double Power, Complex PseudoPower, int ClippedSamples, int ClippedValues, int RepeatedValues)
{
    public const int Length = 256;

    /// <summary>Just under the largest value of an 8-bit converter, 127/128.</summary>
    public const float ClipLevel = 0.98f;

    /// <summary>
    /// <paramref name="centre"/> is a guess at the mean, which keeps a large offset from drowning the sums.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    public static WindowStatistics Measure(ReadOnlySpan<Complex32> window, Complex32 centre)
    {
        ReadOnlySpan<Vector256<float>> vectors = MemoryMarshal.Cast<Complex32, Vector256<float>>(window[..Length]);
        Vector256<float> offset = IqVector.Repeat(centre.Re, centre.Im);
        Vector256<float> sum = default, squares = default, products = default;
        int clippedSamples = 0, clippedValues = 0, repeats = 0;
        foreach (Vector256<float> raw in vectors)
        {
            Vector256<float> y = raw - offset;
            sum += y;
            squares += y * y;
            products += y * IqVector.Swap(y);
            uint clipped =
                Vector256.GreaterThan(Vector256.Abs(raw), Vector256.Create(ClipLevel)).ExtractMostSignificantBits();
            clippedValues += BitOperations.PopCount(clipped);
            clippedSamples += BitOperations.PopCount((clipped | (clipped >> 1)) & 0x55);
        }

        for (int i = 0, half = vectors.Length / 2; i < half; i++)
        {
            repeats += BitOperations.PopCount(
                Vector256.Equals(vectors[i], vectors[half + i]).ExtractMostSignificantBits());
        }

        Complex mean = IqVector.Sum(sum) / Length, square = IqVector.Sum(squares) / Length;
        double power = square.Real + square.Imaginary - (mean * Complex.Conjugate(mean)).Real;
        Complex pseudoPower =
            new Complex(square.Real - square.Imaginary, Vector256.Sum(products) / Length) - (mean * mean);
        return new WindowStatistics(
            centre.Wide + mean, Math.Max(power, 0), pseudoPower, clippedSamples, clippedValues, repeats);
    }
}
