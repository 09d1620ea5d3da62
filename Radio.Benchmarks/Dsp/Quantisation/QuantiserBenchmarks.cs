using BenchmarkDotNet.Attributes;
using Radio.Dsp;
using Radio.Dsp.Quantisation;
using Radio.Lab.Reports;

namespace Radio.Benchmarks.Dsp.Quantisation;

/// <summary>One frame of Gaussian cells. Times are per cell.</summary>
public class QuantiserBenchmarks
{
    private const int CellCount = 15_600;

    private readonly CellQuantiser _quantiser = new(CellCount);
    private readonly Cells _input = new(CellCount), _output = new(CellCount);
    private byte[] _stream = [];

    [Params(2, 6)]
    public int BitsPerCell { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        Noise.Add(_input, 0, new Random(1));
        _stream = new byte[BitsPerCell * CellCount / 8];
        Encode();
    }

    [Benchmark(OperationsPerInvoke = CellCount)]
    public void Encode() => _quantiser.Encode(_input, _stream);

    [Benchmark(OperationsPerInvoke = CellCount)]
    public bool Decode() => _quantiser.Decode(_stream, _output);
}
