using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp.FrontEnd;

/// <summary>Undoes a receiver's offset, mirror image and gain: z = Scale·(u - Image·u*), with u = y - Dc.</summary>
internal readonly record struct Correction(Complex32 Dc, Complex32 Image, float Scale)
{
    /// <summary>A sample's result does not depend on its place in the span, so reads may be cut anywhere.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Apply(ReadOnlySpan<Complex32> samples, Span<Complex32> destination)
    {
        float keepI = Scale * (1 - Image.Re), keepQ = Scale * (1 + Image.Re), cross = -Scale * Image.Im;
        Vector256<float> dc = IqVector.Repeat(Dc.Re, Dc.Im), keep = IqVector.Repeat(keepI, keepQ);
        ReadOnlySpan<Vector256<float>> from = MemoryMarshal.Cast<Complex32, Vector256<float>>(samples);
        Span<Vector256<float>> to = MemoryMarshal.Cast<Complex32, Vector256<float>>(destination[..samples.Length]);
        for (int i = 0; i < from.Length; i++)
        {
            Vector256<float> u = from[i] - dc;
            to[i] = (u * keep) + (IqVector.Swap(u) * cross);
        }

        for (int n = from.Length * 4; n < samples.Length; n++)
        {
            Complex32 u = samples[n] - Dc;
            destination[n] = new Complex32((u.Re * keepI) + (u.Im * cross), (u.Im * keepQ) + (u.Re * cross));
        }
    }
}
