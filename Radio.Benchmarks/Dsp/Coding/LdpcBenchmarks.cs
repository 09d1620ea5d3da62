using BenchmarkDotNet.Attributes;
using Radio.Dsp.Coding;
using Radio.Dsp.Coding.Kernels;
using Radio.Lab.Reports;

namespace Radio.Benchmarks.Dsp.Coding;

/// <summary>Base graph 1, Z = 384, 10 fixed iterations. Times are per message bit, so 1 ns is 1000 Mbit/s.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class LdpcBenchmarks
{
    private const int MessageBits = LdpcCode.MaxMessageBits;

    private readonly LdpcEncoder _encoder = new();
    private readonly LdpcDecoder _decoder = new(), _portable = new(VectorPath.Portable);
    private readonly byte[] _message = new byte[MessageBits / 8], _coded = new byte[3 * MessageBits / 8];
    private readonly sbyte[] _llrs = new sbyte[3 * MessageBits];
    private LdpcCode _code;

    [Params("1/3", "1/2", "2/3", "5/6")]
    public string Rate { get; set; } = "1/2";

    [GlobalSetup]
    public void Setup()
    {
        _code = LdpcCode.For(MessageBits, MessageBits * (Rate[2] - '0') / (Rate[0] - '0'));
        var random = new Random(1);
        random.NextBytes(_message);
        random.GetItems<sbyte>([-3, 8, 12, 20, 31], _llrs);
    }

    [Benchmark(OperationsPerInvoke = MessageBits)]
    public void Encode() => _encoder.Encode(_code, _message, _coded);

    [Benchmark(OperationsPerInvoke = MessageBits)]
    public LdpcOutcome Decode() => _decoder.DecodeFixed(_code, _llrs, _message, 10);

    [Benchmark(OperationsPerInvoke = MessageBits)]
    public LdpcOutcome DecodePortable() => _portable.DecodeFixed(_code, _llrs, _message, 10);
}
