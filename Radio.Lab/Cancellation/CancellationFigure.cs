using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Radio.Dsp;
using Radio.Lab.Reports;
using ScottPlot;
using Complex32 = Radio.Dsp.Complex32;
using Palette = Radio.Lab.Reports.Palette;

namespace Radio.Lab.Cancellation;

/// <summary>Plots the spectra before and after cancellation.</summary>
internal static class CancellationFigure
{
    public const string Name = "spectra";

    /// <summary>Writes spectra.svg and spectra.png in <paramref name="directory"/>.</summary>
    public static void Save(ScoredCancellation scored, string directory)
    {
        CancellationResult result = scored.Result;
        int bins = (int)Math.Clamp(BitOperations.RoundUpToPowerOf2((uint)scored.Received.Length / 16), 32, 512);
        double span = result.SampleRate / 1e6 ?? 1;
        double[] frequencies = [.. Enumerable.Range(-bins / 2, bins).Select(bin => span * bin / bins)];
        double[] before = SpectrumDb(scored.Received, bins);
        double peakDb = before.Max();

        using Plot plot = Figure.Create(
            "Self-interference in the part not fitted",
            result.SampleRate is null ? "Frequency (share of the sample rate)" : "Frequency (MHz)",
            "Power density (dB from the received peak)");
        Add(before, Palette.Black, LinePattern.Solid, "Received");
        Add(SpectrumDb(scored.AfterLinear, bins), Palette.Blue, LinePattern.DenselyDashed, $"Linear model: {result.LinearDb:F1} dB");
        Add(SpectrumDb(scored.AfterAll, bins), Palette.Vermilion, LinePattern.Solid, $"Whole model: {result.TotalDb:F1} dB");
        plot.Axes.Margins(horizontal: 0, vertical: 0.05);
        Figure.Save(plot, Path.Combine(directory, Name));

        void Add(double[] spectrumDb, Color colour, LinePattern pattern, string legend)
        {
            var line = plot.Add.ScatterLine(frequencies, spectrumDb.Select(db => db - peakDb).ToArray(), colour);
            (line.LineWidth, line.LinePattern, line.LegendText) = (1.5f, pattern, legend);
        }
    }

    /// <summary>Welch's estimate from -fs/2 up, on a scale of its own. The window's sidelobes lie 92 dB down, under any residual.</summary>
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
