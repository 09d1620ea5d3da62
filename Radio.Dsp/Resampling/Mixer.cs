using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Radio.Dsp.FrontEnd;

namespace Radio.Dsp.Resampling;

/// <summary>
/// Shifts a stream by a whole number of cycles in a short period. A sample's phase follows from its number.
/// </summary>
internal sealed class Mixer
{
    private const int ShortestTable = 512;

    private readonly bool _shifts;

    /// <summary>(cos, cos) and (-sin, sin), so that x·exp(jθ) = x·cosines + swap(x)·sines.</summary>
    private readonly Complex32[] _cosines;
    private readonly Complex32[] _sines;

    public Mixer(int cycles, int periodSamples)
    {
        _shifts = cycles != 0;
        int length = periodSamples * ((ShortestTable / periodSamples) + 1);
        Complex32 PhasorAt(int n) => Complex32.Phasor(Math.Tau * (cycles * n % periodSamples) / periodSamples);
        Complex32[] phasors = [.. Enumerable.Range(0, length).Select(PhasorAt)];
        _cosines = [.. phasors.Select(phasor => new Complex32(phasor.Re, phasor.Re))];
        _sines = [.. phasors.Select(phasor => new Complex32(-phasor.Im, phasor.Im))];
    }

    public void Shift(Span<Complex32> samples, long firstSample)
    {
        for (int phase = (int)(firstSample % _cosines.Length); _shifts && !samples.IsEmpty; phase = 0)
        {
            int count = Math.Min(samples.Length, _cosines.Length - phase);
            Multiply(samples[..count], _cosines.AsSpan(phase), _sines.AsSpan(phase));
            samples = samples[count..];
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static void Multiply(
        Span<Complex32> samples, ReadOnlySpan<Complex32> cosines, ReadOnlySpan<Complex32> sines)
    {
        Span<Vector256<float>> x = MemoryMarshal.Cast<Complex32, Vector256<float>>(samples);
        ReadOnlySpan<Vector256<float>> c = MemoryMarshal.Cast<Complex32, Vector256<float>>(cosines);
        ReadOnlySpan<Vector256<float>> s = MemoryMarshal.Cast<Complex32, Vector256<float>>(sines);
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = (x[i] * c[i]) + (IqVector.Swap(x[i]) * s[i]);
        }

        for (int n = 4 * x.Length; n < samples.Length; n++)
        {
            (float re, float im) = samples[n];
            samples[n] =
                new Complex32((re * cosines[n].Re) + (im * sines[n].Re), (im * cosines[n].Im) + (re * sines[n].Im));
        }
    }
}
