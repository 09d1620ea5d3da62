using System.Numerics;
using MathNet.Numerics.Distributions;
using Radio.Dsp;
using Radio.Dsp.Ofdm;

namespace Radio.Tests.Support;

/// <summary>Test signals, made the slow and obvious way.</summary>
internal static class Signals
{
    public static Complex32 Gaussian(Random random, double power)
    {
        double deviation = Math.Sqrt(power / 2);
        return new((float)Normal.Sample(random, 0, deviation), (float)Normal.Sample(random, 0, deviation));
    }

    public static Cells Fill(int length, Func<int, Complex32> value)
    {
        Cells cells = new(length);
        for (int i = 0; i < length; i++)
        {
            cells[i] = value(i);
        }

        return cells;
    }

    public static double MeanSquaredError(Cells first, Cells second) =>
        Enumerable.Range(0, first.Length).Average(i => (first[i] - second[i]).Power);

    /// <summary>The response of some paths on the subcarriers in use.</summary>
    public static Cells Response(params (double DelaySamples, Complex Gain)[] paths) =>
        Fill(Numerology.UsedSubcarriers, column =>
        {
            Complex sum = 0;
            foreach ((double delaySamples, Complex gain) in paths)
            {
                sum += gain * Complex.FromPolarCoordinates(1, -Math.Tau * Subcarriers.At(column) * delaySamples / 256);
            }

            return Complex32.From(sum);
        });

    /// <summary>The continuous OFDM signal of a grid, sampled by a receiver whose clock and carrier are off.</summary>
    public static Complex32[] Sampled(Cells grid, FrameTiming timing, long firstSample, int count)
    {
        Complex32[] samples = new Complex32[count];
        for (int n = 0; n < count; n++)
        {
            double elapsed = firstSample + n - timing.Start, time = elapsed / (1 + timing.Stretch);
            int symbol = (int)Math.Floor(time / 272);
            Complex sum = 0;
            for (int column = 0; column < 208 && symbol >= 0 && symbol < grid.Length / 208; column++)
            {
                double radians = Math.Tau * Subcarriers.At(column) * (time - (symbol * 272) - 16) / 256;
                sum += grid[(symbol * 208) + column].Wide * Complex.FromPolarCoordinates(1, radians);
            }

            double carrierRadians = Math.Tau * (timing.PhaseCycles + (timing.CyclesPerSample * elapsed));
            samples[n] = Complex32.From(sum * Complex.FromPolarCoordinates(1 / Math.Sqrt(208), carrierRadians));
        }

        return samples;
    }
}
