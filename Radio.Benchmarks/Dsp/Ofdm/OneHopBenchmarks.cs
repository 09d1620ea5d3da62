using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using Radio.Benchmarks.Yardsticks;
using Radio.Dsp;
using Radio.Dsp.Modulation;
using Radio.Dsp.Ofdm;

namespace Radio.Benchmarks.Dsp.Ofdm;

/// <summary>
/// Samples to checked bytes at 64-QAM on one thread. Times are per payload bit, so 10 ns is 100 Mbit/s. Ours decodes a
/// rate 3/4 code but is given its timing and channel; liquid-dsp has no code and no noise, but finds both for itself.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "BenchmarkDotNet calls Cleanup.")]
public class OneHopBenchmarks
{
    private const int Symbols = 78, Columns = 200, Blocks = 9, BlockBytes = 971, Size = Numerology.FftSize;

    private static readonly LayerFormat Format = new(6, Blocks, BlockBytes);

    private readonly LayerCodec codec = new(Symbols * Columns, parallel: false);
    private readonly Cells samples = new(Symbols * Size), spectrum = new(Size), cells = new(Symbols * Columns);
    private readonly float[] columnSnr = [.. Enumerable.Repeat(1f, Columns)];
    private readonly byte[] payload = new byte[Format.Bytes];
    private LiquidReceiver? liquid;

    [GlobalSetup(Target = nameof(OwnNearThreshold))]
    public void SendNearThreshold() => Send(Format.RequiredSnrDb(cells.Length) + 0.3);

    /// <summary>About the least SNR at which uncoded 64-QAM gets 1500 bytes through.</summary>
    [GlobalSetup(Target = nameof(OwnAt26Decibels))]
    public void SendAt26Decibels() => Send(26);

    [GlobalSetup(Target = nameof(LiquidUncoded))]
    public void StartLiquid() => liquid = new();

    [GlobalCleanup]
    public void Cleanup() => liquid?.Dispose();

    [Benchmark(OperationsPerInvoke = 8 * Blocks * BlockBytes)]
    public void OwnNearThreshold() => Receive();

    [Benchmark(OperationsPerInvoke = 8 * Blocks * BlockBytes)]
    public void OwnAt26Decibels() => Receive();

    [Benchmark(OperationsPerInvoke = 8 * LiquidReceiver.PayloadBytes)]
    [BenchmarkCategory(LiquidReceiver.Library)]
    public void LiquidUncoded() => liquid!.Receive();

    private void Send(double snrDb)
    {
        var random = new Random(1);
        random.NextBytes(payload);
        codec.Encode(Format, 1, payload, cells);
        Noise.Add(cells, snrDb, random);
        for (int symbol = 0; symbol < Symbols; symbol++)
        {
            cells.Slice(symbol * Columns, Columns).CopyTo(spectrum);
            Cells time = samples.Slice(symbol * Size, Size);
            Fft256.Inverse(spectrum.Re, spectrum.Im, time.Re, time.Im);
        }
    }

    private void Receive()
    {
        for (int symbol = 0; symbol < Symbols; symbol++)
        {
            Cells time = samples.Slice(symbol * Size, Size), row = cells.Slice(symbol * Columns, Columns);
            Fft256.Forward(time.Re, time.Im, spectrum.Re, spectrum.Im);
            TensorPrimitives.Multiply(spectrum.Re[..Columns], 1f / Size, row.Re);
            TensorPrimitives.Multiply(spectrum.Im[..Columns], 1f / Size, row.Im);
        }

        if (codec.Decode(Format, 1, cells, columnSnr, payload).FailedBlocks != 0)
        {
            throw new InvalidOperationException("A block was lost.");
        }
    }
}
