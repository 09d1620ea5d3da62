using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp.Cancellation;

/// <summary>The canceller's vector kernels.</summary>
internal static class Planes
{
    public static bool IsSilent(ReadOnlySpan<Complex32> samples) =>
        !MemoryMarshal.Cast<Complex32, long>(samples).ContainsAnyExcept(0);

    public static double Energy(Cells x) =>
        (double)TensorPrimitives.SumOfSquares<float>(x.Re) + TensorPrimitives.SumOfSquares<float>(x.Im);

    public static Complex Sum(Cells x) => new(TensorPrimitives.Sum<float>(x.Re), TensorPrimitives.Sum<float>(x.Im));

    /// <summary>Σ conj(a)·b.</summary>
    public static Complex Inner(Cells a, Cells b) => new(
        (double)TensorPrimitives.Dot<float>(a.Re, b.Re) + TensorPrimitives.Dot<float>(a.Im, b.Im),
        (double)TensorPrimitives.Dot<float>(a.Re, b.Im) - TensorPrimitives.Dot<float>(a.Im, b.Re));

    /// <summary>destination = samples - offset.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Split(ReadOnlySpan<Complex32> samples, Complex32 offset, Cells destination)
    {
        Span<float> re = destination.Re[..samples.Length], im = destination.Im[..samples.Length];
        for (int n = 0; n < samples.Length; n++)
        {
            re[n] = samples[n].Re - offset.Re;
            im[n] = samples[n].Im - offset.Im;
        }
    }

    [MethodImpl(Hot.Kernel)]
    public static void Join(Cells source, Span<Complex32> destination)
    {
        Span<float> re = source.Re[..destination.Length], im = source.Im[..destination.Length];
        for (int n = 0; n < destination.Length; n++)
        {
            destination[n] = new(re[n], im[n]);
        }
    }

    /// <summary>sum += gain·x.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void AddScaled(Cells x, Complex32 gain, Cells sum)
    {
        Span<Vector256<float>> xRe = Vectors(x.Re), xIm = Vectors(x.Im), re = Vectors(sum.Re), im = Vectors(sum.Im);
        Vector256<float> gainRe = Vector256.Create(gain.Re), gainIm = Vector256.Create(gain.Im);
        for (int i = 0; i < xRe.Length; i++)
        {
            Vector256<float> a = xRe[i], b = xIm[i];
            re[i] += (a * gainRe) - (b * gainIm);
            im[i] += (a * gainIm) + (b * gainRe);
        }

        for (int n = xRe.Length * Vector256<float>.Count; n < x.Length; n++)
        {
            sum[n] += x[n] * gain;
        }
    }

    /// <summary>sum += conj(a)·b, cell by cell. The length is a multiple of 8.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void AddConjugateProduct(Cells a, Cells b, Cells sum)
    {
        Span<Vector256<float>> re = Vectors(sum.Re), im = Vectors(sum.Im)[..re.Length];
        Span<Vector256<float>> aRe = Vectors(a.Re)[..re.Length], aIm = Vectors(a.Im)[..re.Length];
        Span<Vector256<float>> bRe = Vectors(b.Re)[..re.Length], bIm = Vectors(b.Im)[..re.Length];
        for (int i = 0; i < re.Length; i++)
        {
            Vector256<float> p = aRe[i], q = aIm[i], r = bRe[i], s = bIm[i];
            re[i] = Simd.MultiplyAdd(q, s, Simd.MultiplyAdd(p, r, re[i]));
            im[i] = Simd.MultiplyAdd(p, s, im[i]) - (q * r);
        }
    }

    /// <summary>The whole vectors at the start of a plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector256<float>> Vectors(Span<float> plane) =>
        MemoryMarshal.Cast<float, Vector256<float>>(plane);
}
