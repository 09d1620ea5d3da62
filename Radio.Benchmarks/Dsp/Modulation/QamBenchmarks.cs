using BenchmarkDotNet.Attributes;
using Radio.Dsp;
using Radio.Dsp.Coding;
using Radio.Dsp.Coding.Kernels;
using Radio.Dsp.Modulation;
using Radio.Lab.Reports;

namespace Radio.Benchmarks.Dsp.Modulation;

/// <summary>Times are per cell.</summary>
public class QamBenchmarks
{
    private const int Count = 800;

    private readonly Cells _cells = new(Count);
    private readonly byte[] _bits = new byte[(Count * Qam.MaxBitsPerCell / 8) + PackedBits.SlackBytes];
    private readonly float[] _snr = [.. Enumerable.Repeat(100f, Count)];
    private readonly sbyte[] _llrs = new sbyte[Count * Qam.MaxBitsPerCell];
    private readonly LayeredDecoder _decoder = LayeredDecoder.Create(LayeredDecoder.FastestPath);
    private LdpcCode _code;

    [Params(2, 6, 12)]
    public int BitsPerCell { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _code = LdpcCode.For(Count * BitsPerCell * 4 / 5, Count * BitsPerCell);
        new Random(1).NextBytes(_bits);
        Map();
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public void Map() => Qam.Map(Alphabet.Of(BitsPerCell), _bits, _cells);

    [Benchmark(OperationsPerInvoke = Count)]
    public void Demap() => Qam.Demap(Alphabet.Of(BitsPerCell), _cells, _snr, _bits, _llrs);

    [Benchmark(OperationsPerInvoke = Count)]
    public void DemapAndLoad()
    {
        Demap();
        _decoder.Load(_code, _llrs.AsSpan(0, _code.CodedBits));
    }
}
