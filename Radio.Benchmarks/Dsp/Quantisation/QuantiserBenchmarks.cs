using BenchmarkDotNet.Attributes;
using Radio.Dsp;
using Radio.Dsp.Quantisation;

namespace Radio.Benchmarks.Dsp.Quantisation;

/// <summary>One frame of Gaussian cells. Times are per cell.</summary>
public class QuantiserBenchmarks
{
    private const int CellCount = 15_600;

    private readonly CellQuantiser quantiser = new(CellCount);
    private readonly Cells input = new(CellCount), output = new(CellCount);
    private byte[] stream = [];

    [Params(2, 6)]
    public int BitsPerCell { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        Noise.Add(input, 0, new Random(1));
        stream = new byte[BitsPerCell * CellCount / 8];
        Encode();
    }

    [Benchmark(OperationsPerInvoke = CellCount)]
    public void Encode() => quantiser.Encode(input, stream);

    [Benchmark(OperationsPerInvoke = CellCount)]
    public bool Decode() => quantiser.Decode(stream, output);
}
