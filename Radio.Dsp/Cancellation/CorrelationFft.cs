using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Radio.Dsp.Ofdm;

namespace Radio.Dsp.Cancellation;

/// <summary>
/// An unscaled in-place transform of 16,384 points: radix-2 stages down to runs of 256, then <see cref="Fft256"/>.
/// The bins come out shuffled and <see cref="Inverse"/> takes them so, which is all that a correlation needs.
/// </summary>
internal sealed class CorrelationFft
{
    public const int Size = 16384;
    private const int Run = Numerology.FftSize;

    /// <summary>exp(-jπk/half) at index half + k.</summary>
    private static readonly Cells Twiddles = MakeTwiddles();

    private readonly Cells _run = new(Run);

    public void Forward(Cells x)
    {
        for (int half = Size / 2; half >= Run; half /= 2)
        {
            Stage(x, half, forward: true);
        }

        for (int first = 0; first < Size; first += Run)
        {
            Cells part = x.Slice(first, Run);
            Fft256.Forward(part.Re, part.Im, _run.Re, _run.Im);
            _run.CopyTo(part);
        }
    }

    public void Inverse(Cells x)
    {
        for (int first = 0; first < Size; first += Run)
        {
            Cells part = x.Slice(first, Run);
            Fft256.Inverse(part.Re, part.Im, _run.Re, _run.Im);
            _run.CopyTo(part);
        }

        for (int half = Run; half < Size; half *= 2)
        {
            Stage(x, half, forward: false);
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static void Stage(Cells x, int half, bool forward)
    {
        Span<Vector256<float>> re = Planes.Vectors(x.Re), im = Planes.Vectors(x.Im);
        Span<Vector256<float>> cos = Planes.Vectors(Twiddles.Re.Slice(half, half));
        Span<Vector256<float>> sin = Planes.Vectors(Twiddles.Im.Slice(half, half));
        for (int first = 0; first < re.Length; first += 2 * cos.Length)
        {
            for (int k = 0; k < cos.Length; k++)
            {
                int top = first + k, bottom = top + cos.Length;
                Vector256<float> aRe = re[top], aIm = im[top], bRe = re[bottom], bIm = im[bottom];
                Vector256<float> c = cos[k], s = sin[k];
                if (forward)
                {
                    Vector256<float> dRe = aRe - bRe, dIm = aIm - bIm;
                    (re[top], im[top]) = (aRe + bRe, aIm + bIm);
                    (re[bottom], im[bottom]) = ((dRe * c) - (dIm * s), (dRe * s) + (dIm * c));
                }
                else
                {
                    Vector256<float> tRe = (bRe * c) + (bIm * s), tIm = (bIm * c) - (bRe * s);
                    (re[top], im[top]) = (aRe + tRe, aIm + tIm);
                    (re[bottom], im[bottom]) = (aRe - tRe, aIm - tIm);
                }
            }
        }
    }

    private static Cells MakeTwiddles()
    {
        Cells twiddles = new(Size);
        for (int half = Run; half < Size; half *= 2)
        {
            for (int k = 0; k < half; k++)
            {
                twiddles[half + k] = Complex32.Phasor(-Math.PI * k / half);
            }
        }

        return twiddles;
    }
}
