using BenchmarkDotNet.Attributes;
using Radio.Dsp;
using Radio.Dsp.Modulation;

namespace Radio.Benchmarks.Dsp.Modulation;

/// <summary>A frame's layer in the largest format for an SNR, received just above it and well above it. Times are per cell.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class LayerBenchmarks
{
    private const int Count = 15_600;

    private readonly LayerCodec serial = new(Count, parallel: false), parallel = new(Count, parallel: true);
    private readonly Cells sent = new(Count), near = new(Count), clear = new(Count);
    private readonly float[] columnSnr = [.. Enumerable.Repeat(1f, 200)];
    private LayerFormat format;
    private byte[] blocks = [];

    [Params(0, 10, 20, 30)]
    public double SnrDb { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        format = LayerFormat.Largest(SnrDb, Count);
        blocks = new byte[format.Bytes];
        random.NextBytes(blocks);
        Encode();
        sent.CopyTo(near);
        sent.CopyTo(clear);
        Noise.Add(near, SnrDb + 0.15, random);
        Noise.Add(clear, SnrDb + 1, random);
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public void Encode() => serial.Encode(format, 1, blocks, sent);

    [Benchmark(OperationsPerInvoke = Count)]
    public int DecodeNearThreshold() => serial.Decode(format, 1, near, columnSnr, blocks).Iterations;

    [Benchmark(OperationsPerInvoke = Count)]
    public int DecodeNearThresholdOnAllCores() => parallel.Decode(format, 1, near, columnSnr, blocks).Iterations;

    [Benchmark(OperationsPerInvoke = Count)]
    public int DecodeOneDecibelAbove() => serial.Decode(format, 1, clear, columnSnr, blocks).Iterations;
}
