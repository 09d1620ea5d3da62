using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;
using Radio.Benchmarks.Yardsticks;
using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Lab.Reports;

namespace Radio.Benchmarks.Dsp.Ofdm;

/// <summary>One 256-point complex transform.</summary>
[SuppressMessage("Design", "CA1001", Justification = "BenchmarkDotNet calls Cleanup.")]
public class FftBenchmarks
{
    private readonly Cells _input = new(Numerology.FftSize), _output = new(Numerology.FftSize);
    private Fftw? _fftw;

    [GlobalSetup(Target = nameof(Own))]
    public void Setup() => Noise.Add(_input, 0, new Random(1));

    [GlobalSetup(Target = nameof(WithFftw))]
    public void PlanFftw() => _fftw = new(Numerology.FftSize);

    [GlobalCleanup]
    public void Cleanup() => _fftw?.Dispose();

    [Benchmark]
    public void Own() => Fft256.Forward(_input.Re, _input.Im, _output.Re, _output.Im);

    [Benchmark]
    [BenchmarkCategory(Fftw.Library)]
    public void WithFftw() => _fftw!.Forward();
}
