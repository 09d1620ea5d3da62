using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;
using Radio.Benchmarks.Yardsticks;
using Radio.Dsp;
using Radio.Dsp.Ofdm;

namespace Radio.Benchmarks.Dsp.Ofdm;

/// <summary>One 256-point complex transform.</summary>
[SuppressMessage("Design", "CA1001", Justification = "BenchmarkDotNet calls Cleanup.")]
public class FftBenchmarks
{
    private readonly Cells input = new(Numerology.FftSize), output = new(Numerology.FftSize);
    private Fftw? fftw;

    [GlobalSetup(Target = nameof(Own))]
    public void Setup() => Noise.Add(input, 0, new Random(1));

    [GlobalSetup(Target = nameof(WithFftw))]
    public void PlanFftw() => fftw = new(Numerology.FftSize);

    [GlobalCleanup]
    public void Cleanup() => fftw?.Dispose();

    [Benchmark]
    public void Own() => Fft256.Forward(input.Re, input.Im, output.Re, output.Im);

    [Benchmark]
    [BenchmarkCategory(Fftw.Library)]
    public void WithFftw() => fftw!.Forward();
}
