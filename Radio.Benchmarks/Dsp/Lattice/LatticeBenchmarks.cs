using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using Radio.Dsp;
using Radio.Dsp.Lattice;

namespace Radio.Benchmarks.Dsp.Lattice;

/// <summary>One frame on one thread, 0.2 dB inside the noise limit, with about 9 and 28 levels. Times are per cell.</summary>
public class LatticeBenchmarks
{
    private const int CellCount = 15_600;

    private static readonly LatticeFormat Format = new(CodeStep: 19, WeakSixteenths: 75, StrongSixteenths: 48, Joint: false);

    private readonly LatticeCodec codec = new(CellCount, parallel: false);
    private readonly Cells levels = new(CellCount), sum = new(CellCount);
    private readonly byte[] blocks = new byte[2 * CellCount], recovered = new byte[2 * CellCount];
    private readonly byte[] common = new byte[Format.CommonBytes(CellCount)], excess = new byte[Format.ExcessBytes(CellCount)];

    [GlobalSetup]
    public void Setup()
    {
        Encode();
        codec.Encode(Format, LatticeSide.Weak, 1, blocks, sum);
        TensorPrimitives.Add(sum.Re, levels.Re, sum.Re);
        TensorPrimitives.Add(sum.Im, levels.Im, sum.Im);
        Noise.Add(sum, 0.2 - Decibels.FromPower(Format.NoiseLimit), new Random(1));
        if (!DecodeSum() || Recover() != 0)
        {
            throw new InvalidOperationException("A block was lost.");
        }
    }

    [Benchmark(OperationsPerInvoke = CellCount)]
    public void Encode() => codec.Encode(Format, LatticeSide.Strong, 2, blocks, levels);

    [Benchmark(OperationsPerInvoke = CellCount)]
    public bool DecodeSum() => codec.DecodeSum(Format, sum, common, excess);

    [Benchmark(OperationsPerInvoke = CellCount)]
    public ulong Recover() => codec.Recover(Format, LatticeSide.Weak, 1, blocks, 2, common, excess, recovered);
}
