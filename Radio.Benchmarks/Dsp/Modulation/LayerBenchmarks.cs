using BenchmarkDotNet.Attributes;
using Radio.Dsp;
using Radio.Dsp.Modulation;
using Radio.Lab.Reports;

namespace Radio.Benchmarks.Dsp.Modulation;

/// <summary>A layer in the largest format for an SNR, received just and well above it. Times are per cell.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class LayerBenchmarks
{
    private const int Count = 15_600;

    private readonly LayerCodec _serial = new(Count, parallel: false), _parallel = new(Count, parallel: true);
    private readonly Cells _sent = new(Count), _near = new(Count), _clear = new(Count);
    private readonly float[] _columnSnr = [.. Enumerable.Repeat(1f, 200)];
    private LayerFormat _format;
    private byte[] _blocks = [];

    [Params(0, 10, 20, 30)]
    public double SnrDb { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        _format = LayerFormat.Largest(SnrDb, Count);
        _blocks = new byte[_format.Bytes];
        random.NextBytes(_blocks);
        Encode();
        _sent.CopyTo(_near);
        _sent.CopyTo(_clear);
        Noise.Add(_near, SnrDb + 0.15, random);
        Noise.Add(_clear, SnrDb + 1, random);
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public void Encode() => _serial.Encode(_format, 1, _blocks, _sent);

    [Benchmark(OperationsPerInvoke = Count)]
    public int DecodeNearThreshold() => _serial.Decode(_format, 1, _near, _columnSnr, _blocks).Iterations;

    [Benchmark(OperationsPerInvoke = Count)]
    public int DecodeNearThresholdOnAllCores() => _parallel.Decode(_format, 1, _near, _columnSnr, _blocks).Iterations;

    [Benchmark(OperationsPerInvoke = Count)]
    public int DecodeOneDecibelAbove() => _serial.Decode(_format, 1, _clear, _columnSnr, _blocks).Iterations;
}
