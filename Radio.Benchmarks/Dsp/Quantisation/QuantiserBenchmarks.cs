using BenchmarkDotNet.Attributes;
using Radio.Dsp;
using Radio.Dsp.Quantisation;

namespace Radio.Benchmarks.Dsp.Quantisation;

/// <summary>A frame of Gaussian cells to bytes and back. Times are per cell.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class QuantiserBenchmarks
{
    private const int Count = 15_600;

    private readonly CellQuantiser quantiser = new(Count);
    private readonly Cells input = new(Count), output = new(Count);
    private byte[] bytes = [];

    [Params(2, 6)]
    public int BitsPerCell { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        bytes = new byte[Count * BitsPerCell / 8];
        Noise.Add(input, 0, new Random(1));
        Encode();
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public void Encode() => quantiser.Encode(input, bytes);

    [Benchmark(OperationsPerInvoke = Count)]
    public bool Decode() => quantiser.Decode(bytes, output);
}
