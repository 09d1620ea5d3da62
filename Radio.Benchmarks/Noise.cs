using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using Radio.Dsp;
using Radio.Loopback.Physics;

namespace Radio.Benchmarks;

/// <summary>Complex Gaussian noise, cut at random from one long record: drawing it would outweigh decoding.</summary>
internal static class Noise
{
    private static readonly float[] Record = Draw(1 << 22);

    public static void Add(Cells cells, double snrDb, Random random)
    {
        float deviation = (float)Decibels.ToAmplitude(-snrDb);
        TensorPrimitives.MultiplyAdd(Cut(cells.Length, random), deviation, cells.Re, cells.Re);
        TensorPrimitives.MultiplyAdd(Cut(cells.Length, random), deviation, cells.Im, cells.Im);
    }

    private static ReadOnlySpan<float> Cut(int count, Random random) =>
        Record.AsSpan(random.Next(Record.Length - count), count);

    private static float[] Draw(int count) =>
        [.. Normal.Samples(new Random(1), 0, Math.Sqrt(0.5)).Take(count).Select(value => (float)value)];
}
