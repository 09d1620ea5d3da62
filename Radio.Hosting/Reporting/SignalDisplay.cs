using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Dsp.Synchronisation;
using Radio.Link.Frames;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Hosting.Reporting;

/// <summary>Prepares a frame's signals for an observer.</summary>
internal static class SignalDisplay
{
    /// <summary>The mean periodogram of the newest frame's worth of samples, through a Hann window.</summary>
    public static float[] SpectrumDb(SampleWindow window, FrameLayout layout)
    {
        int segments = (int)Math.Min(layout.Samples, window.End - window.Start) / FftSize;
        Cells tapered = new(FftSize), bins = new(FftSize);
        float[] taper = [.. Enumerable.Range(0, FftSize).Select(n => 1 - MathF.Cos(MathF.Tau * n / FftSize))];
        float[] power = new float[FftSize];
        for (int segment = 1; segment <= segments; segment++)
        {
            ReadOnlySpan<Complex32> samples = window.Slice(window.End - (segment * FftSize), FftSize);
            for (int n = 0; n < FftSize; n++)
            {
                tapered[n] = samples[n] * taper[n];
            }

            Fft256.Forward(tapered.Re, tapered.Im, bins.Re, bins.Im);
            for (int bin = 0; bin < FftSize; bin++)
            {
                power[(bin + (FftSize / 2)) % FftSize] += bins[bin].Power;
            }
        }

        // The taper's mean square is 1.5, so white noise of unit power lies at 0 dB.
        return Array.ConvertAll(power, sum => (float)Decibels.FromPower(sum / (1.5 * FftSize * Math.Max(1, segments))));
    }
}
