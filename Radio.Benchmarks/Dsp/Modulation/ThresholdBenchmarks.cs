using BenchmarkDotNet.Attributes;
using Radio.Dsp.Modulation;

namespace Radio.Benchmarks.Dsp.Modulation;

/// <summary>What the planner calls.</summary>
public class ThresholdBenchmarks
{
    private static readonly LayerThresholds Thresholds = LayerThresholds.For(15_600);

    private double _snr = 100, _bitsPerCell = 5;

    [Benchmark]
    public double BitsPerCell() => Thresholds.BitsPerCell(_snr = _snr > 4000 ? 0.1 : _snr * 1.37);

    [Benchmark]
    public double SnrFor() => Thresholds.SnrFor(_bitsPerCell = _bitsPerCell > 10 ? 0.1 : _bitsPerCell + 0.37);

    [Benchmark]
    public int Largest() => LayerFormat.Largest(_snr / 5, 15_600).Bytes;
}
