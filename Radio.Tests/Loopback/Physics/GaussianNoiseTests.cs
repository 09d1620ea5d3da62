using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Radio.Loopback.Physics;

namespace Radio.Tests.Loopback.Physics;

public class GaussianNoiseTests
{
    [Fact]
    public void BothTailsFollowTheErrorFunction()
    {
        const int Blocks = 12_000, Bins = 24;
        var noise = new GaussianNoise(new SeededRandom(1, Draw.Noise));
        var block = new float[4096];
        var counts = new int[Bins];
        for (int i = 0; i < Blocks; i++)
        {
            noise.Fill(1, block);
            foreach (float x in block)
            {
                counts[Math.Clamp((int)((2 * x) + (Bins / 2)), 0, Bins - 1)]++;
            }
        }

        for (int bin = 0; bin < Bins; bin++)
        {
            double from = (bin - (Bins / 2)) / 2.0;
            static double Tail(double x) => 0.5 * SpecialFunctions.Erfc(x / Math.Sqrt(2));
            double expected = Blocks * 4096 * (Tail(from) - Tail(from + 0.5));
            Assert.Equal(expected, counts[bin], 1 + (4 * Math.Sqrt(expected)));
        }
    }

    [Fact]
    public void ValuesAndTheirPowersAreUncorrelated()
    {
        double[] x = Values(0), other = Values(1);
        double limit = 4.5 / Math.Sqrt(x.Length);
        Assert.Equal(0, Correlation.Pearson(x, other), limit);
        for (int lag = 1; lag <= 32; lag++)
        {
            Assert.Equal(0, Correlation.Pearson(x[lag..], x[..^lag]), limit);
            Assert.Equal(0, Correlation.Pearson(x[lag..].Select(v => v * v), x[..^lag].Select(v => v * v)), limit);
        }

        static double[] Values(int station)
        {
            var values = new float[1 << 16];
            new GaussianNoise(new SeededRandom(1, Draw.Noise, station)).Fill(1, values);
            return [.. values.Select(v => (double)v)];
        }
    }
}
