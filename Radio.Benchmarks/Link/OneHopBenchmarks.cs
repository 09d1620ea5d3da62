using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;
using Radio.Benchmarks.Yardsticks;
using Radio.Lab.Speed;

namespace Radio.Benchmarks.Link;

/// <summary>
/// Samples to checked bytes at 64-QAM on one thread. Times are per payload bit, so 10 ns is 100 Mbit/s. Ours decodes a
/// rate 3/4 code near its threshold, in frames that it is locked to; liquid-dsp has no code and no noise, and finds
/// each frame anew.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "BenchmarkDotNet calls Cleanup.")]
public class OneHopBenchmarks
{
    private readonly OneHop _own = new();
    private LiquidReceiver? _liquid;

    [GlobalSetup(Target = nameof(LiquidUncoded))]
    public void StartLiquid() => _liquid = new();

    [GlobalCleanup]
    public void Cleanup() => _liquid?.Dispose();

    [Benchmark(OperationsPerInvoke = OneHop.PayloadBits)]
    public void OwnNearThreshold() => _own.Receive();

    [Benchmark(OperationsPerInvoke = 8 * LiquidReceiver.PayloadBytes)]
    [BenchmarkCategory(LiquidReceiver.Library)]
    public void LiquidUncoded() => _liquid!.Receive();
}
