using BenchmarkDotNet.Attributes;
using Radio.Dsp;
using Radio.Dsp.Coding;
using Radio.Dsp.Coding.Kernels;
using Radio.Dsp.Modulation;

namespace Radio.Benchmarks.Dsp.Modulation;

/// <summary>Times are per cell.</summary>
public class QamBenchmarks
{
    private const int Count = 800;

    private readonly Cells cells = new(Count);
    private readonly byte[] bits = new byte[(Count * Qam.MaxBitsPerCell / 8) + PackedBits.SlackBytes];
    private readonly float[] snr = [.. Enumerable.Repeat(100f, Count)];
    private readonly sbyte[] llrs = new sbyte[Count * Qam.MaxBitsPerCell];
    private readonly LayeredDecoder decoder = LayeredDecoder.Create(LayeredDecoder.FastestPath);
    private LdpcCode code;

    [Params(2, 6, 12)]
    public int BitsPerCell { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        code = LdpcCode.For(Count * BitsPerCell * 4 / 5, Count * BitsPerCell);
        new Random(1).NextBytes(bits);
        Map();
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public void Map() => Qam.Map(Alphabet.Of(BitsPerCell), bits, cells);

    [Benchmark(OperationsPerInvoke = Count)]
    public void Demap() => Qam.Demap(Alphabet.Of(BitsPerCell), cells, snr, bits, llrs);

    [Benchmark(OperationsPerInvoke = Count)]
    public void DemapAndLoad()
    {
        Demap();
        decoder.Load(code, llrs.AsSpan(0, code.CodedBits));
    }
}
