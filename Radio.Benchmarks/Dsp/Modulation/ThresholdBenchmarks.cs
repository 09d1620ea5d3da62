using BenchmarkDotNet.Attributes;
using Radio.Dsp.Modulation;

namespace Radio.Benchmarks.Dsp.Modulation;

/// <summary>What the planner calls.</summary>
public class ThresholdBenchmarks
{
    private double snr = 100, bitsPerCell = 5;

    [Benchmark]
    public double BitsPerCell() => LayerThresholds.BitsPerCell(snr = snr > 4000 ? 0.1 : snr * 1.37);

    [Benchmark]
    public double SnrFor() => LayerThresholds.SnrFor(bitsPerCell = bitsPerCell > 10 ? 0.1 : bitsPerCell + 0.37);

    [Benchmark]
    public int Largest() => LayerFormat.Largest(snr / 5, 15_600).Bytes;
}
