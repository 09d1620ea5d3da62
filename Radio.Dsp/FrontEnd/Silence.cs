using System.Runtime.InteropServices;

namespace Radio.Dsp.FrontEnd;

/// <summary>Finds the zeros that a station writes when it has nothing to say.</summary>
internal static class Silence
{
    /// <summary>The number of zero samples at the start.</summary>
    public static int Leading(ReadOnlySpan<Complex32> samples)
    {
        const int Zero = 0, NegativeZero = int.MinValue;
        int first = MemoryMarshal.Cast<Complex32, int>(samples).IndexOfAnyExcept(Zero, NegativeZero);
        return first < 0 ? samples.Length : first / 2;
    }

    /// <summary>The number of samples before the first zero.</summary>
    public static int Until(ReadOnlySpan<Complex32> samples)
    {
        // Either part may be a zero of either sign.
        const long SignOfIm = long.MinValue, SignOfRe = 1L << 31;
        ReadOnlySpan<long> words = MemoryMarshal.Cast<Complex32, long>(samples);
        int first = words.IndexOfAny([0, SignOfRe, SignOfIm, SignOfRe | SignOfIm]);
        return first < 0 ? samples.Length : first;
    }
}
