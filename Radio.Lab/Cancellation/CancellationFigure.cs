using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Radio.Dsp;
using Radio.Lab.Reports.Drawing;
using ScottPlot;
using Complex32 = Radio.Dsp.Complex32;

namespace Radio.Lab.Cancellation;

/// <summary>Plots the spectra before and after cancellation.</summary>
internal static class CancellationFigure
{
    public const string Name = "spectra";

    /// <summary>Writes the figure's files in <paramref name="directory"/>.</summary>
    public static void Save(ScoredCancellation scored, string directory)
    {
        CancellationResult result = scored.Result;
        int bins = (int)Math.Clamp(BitOperations.RoundUpToPowerOf2((uint)scored.Received.Length / 16), 32, 512);
        double span = result.SampleRate / 1e6 ?? 1;
        double[] frequencies = [.. Enumerable.Range(-bins / 2, bins).Select(bin => span * bin / bins)];
        double[] before = SpectrumDb(scored.Received, bins);
        double peakDb = before.Max();

        Curve Spectrum(string legend, double[] spectrumDb, Color colour, LinePattern pattern) =>
            new(
                legend,
                colour,
                [.. frequencies.Zip(spectrumDb, (frequency, db) => new CurvePoint(frequency, db - peakDb))])
            {
                Line = pattern,
                Measured = true,
            };

        Curve[] curves =
        [
            Spectrum("Received", before, Styles.Black, LinePattern.Solid),
            Spectrum(
                $"Linear model: {result.LinearDb:F1} dB",
                SpectrumDb(scored.AfterLinear, bins),
                Styles.Blue,
                LinePattern.DenselyDashed),
            Spectrum(
                $"Whole model: {result.TotalDb:F1} dB",
                SpectrumDb(scored.AfterAll, bins),
                Styles.Vermilion,
                LinePattern.Solid),
        ];
        string xLabel = result.SampleRate is null ? "Frequency (share of the sample rate)" : "Frequency (MHz)";
        const string yLabel = "Power density (dB from the received peak)";
        Chart chart = new("Self-interference in the part not fitted", xLabel, yLabel, curves);
        FigureFiles.Save(chart with { YFromZero = false }, Path.Combine(directory, Name));
    }

    /// <summary>
    /// Welch's estimate from -fs/2 up, on a scale of its own. The window's sidelobes lie 92 dB down, under any
    /// residual.
    /// </summary>
    public static double[] SpectrumDb(Complex32[] samples, int bins)
    {
        double[] window = Window.BlackmanHarris(bins), power = new double[bins];
        var segment = new Complex[bins];
        for (int first = 0; first + bins <= samples.Length; first += bins / 2)
        {
            for (int n = 0; n < bins; n++)
            {
                segment[n] = samples[first + n].Wide * window[n];
            }

            Fourier.Forward(segment, FourierOptions.Matlab);
            for (int bin = 0; bin < bins; bin++)
            {
                power[(bin + (bins / 2)) % bins] += segment[bin].MagnitudeSquared();
            }
        }

        return [.. power.Select(Decibels.FromPower)];
    }
}
