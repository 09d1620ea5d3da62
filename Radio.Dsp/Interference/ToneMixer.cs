using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp.Interference;

/// <summary>An oscillator at a tone's frequency, which measures and subtracts the tone segment by segment.</summary>
internal sealed class ToneMixer(double cyclesPerSample)
{
    public const int SegmentSamples = 256;
    public const int Segments = ToneCanceller.BlockSamples / SegmentSamples;

    // One segment of the wave, and j times it. With both at hand, complex products need no shuffles.
    private readonly Complex32[] _wave = new Complex32[SegmentSamples];
    private readonly Complex32[] _quadrature = new Complex32[SegmentSamples];
    private readonly Complex32[] _segmentTurns = new Complex32[Segments];
    private double _cycles;

    /// <summary>From -0.5 to 0.5.</summary>
    public double CyclesPerSample { get; private set; } = cyclesPerSample;

    /// <summary>Changes the frequency from the next block on, with no jump in phase.</summary>
    public void Retune(double byCyclesPerSample) =>
        CyclesPerSample = Math.IEEERemainder(CyclesPerSample + byCyclesPerSample, 1);

    public void Skip(long samples) => _cycles = Math.IEEERemainder(_cycles + (CyclesPerSample * samples), 1);

    [MethodImpl(Hot.Kernel)]
    public void BeginBlock()
    {
        Rotor withinSegment = new(0, Math.Tau * CyclesPerSample);
        for (int n = 0; n < SegmentSamples; n++)
        {
            Complex32 turn = withinSegment.Next();
            _wave[n] = turn;
            _quadrature[n] = new(-turn.Im, turn.Re);
        }

        Rotor acrossSegments = new(Math.Tau * _cycles, Math.Tau * CyclesPerSample * SegmentSamples);
        for (int segment = 0; segment < Segments; segment++)
        {
            _segmentTurns[segment] = acrossSegments.Next();
        }

        Skip(ToneCanceller.BlockSamples);
    }

    /// <summary>A segment's amplitude at this frequency, and the power of all its samples.</summary>
    [MethodImpl(Hot.Kernel)]
    public (Complex32 Amplitude, double Power) Measure(ReadOnlySpan<Complex32> block, int segment)
    {
        ReadOnlySpan<Vector256<float>> x = MemoryMarshal.Cast<Complex32, Vector256<float>>(
            block.Slice(segment * SegmentSamples, SegmentSamples));
        ReadOnlySpan<Vector256<float>> wave = Vectors(_wave)[..x.Length];
        ReadOnlySpan<Vector256<float>> quadrature = Vectors(_quadrature)[..x.Length];
        Vector256<float> re = default;
        Vector256<float> im = default;
        Vector256<float> energy = default;
        for (int i = 0; i < x.Length; i++)
        {
            re += x[i] * wave[i];
            im += x[i] * quadrature[i];
            energy += x[i] * x[i];
        }

        Complex32 sum = new Complex32(Vector256.Sum(re), Vector256.Sum(im)) * _segmentTurns[segment].Conjugate;
        return (sum * (1f / SegmentSamples), Vector256.Sum(energy) / SegmentSamples);
    }

    [MethodImpl(Hot.Kernel)]
    public void Subtract(Complex32 amplitude, Span<Complex32> block, int segment)
    {
        Span<Vector256<float>> x = Vectors(block.Slice(segment * SegmentSamples, SegmentSamples));
        ReadOnlySpan<Vector256<float>> wave = Vectors(_wave)[..x.Length];
        ReadOnlySpan<Vector256<float>> quadrature = Vectors(_quadrature)[..x.Length];
        Complex32 gain = amplitude * _segmentTurns[segment];
        Vector256<float> re = Vector256.Create(gain.Re);
        Vector256<float> im = Vector256.Create(gain.Im);
        for (int i = 0; i < x.Length; i++)
        {
            x[i] -= (wave[i] * re) + (quadrature[i] * im);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector256<float>> Vectors(Span<Complex32> samples) =>
        MemoryMarshal.Cast<Complex32, Vector256<float>>(samples);
}
