using System.Runtime.CompilerServices;

namespace Radio.Dsp.Synchronisation;

/// <summary>Mirrors a signal's spectrum. Up to a phase, that undoes a swap of I and Q.</summary>
internal static class Conjugation
{
    /// <summary>The destination may be the source.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Apply(ReadOnlySpan<Complex32> samples, Span<Complex32> destination)
    {
        for (int n = 0; n < samples.Length; n++)
        {
            destination[n] = samples[n].Conjugate;
        }
    }
}
