using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Radio.Dsp;
using static MathNet.Numerics.SpecialFunctions;

namespace Radio.Loopback.Physics;

/// <summary>Reads a signal between its samples with a Kaiser-windowed sinc, to -60 dB over the used subcarriers.</summary>
internal static class Interpolator
{
    /// <summary>One fractional delay serves this many samples. Clocks 50 ppm apart move 0.0016 sample meanwhile.</summary>
    public const int RunSamples = 32;

    /// <summary>How many samples it looks at on each side.</summary>
    public const int Reach = 12;

    private const int Taps = 2 * Reach;
    private const int Phases = 4096;
    private const double KaiserBeta = 6.9;

    private static readonly Lazy<float[]> Table = new(Design);

    /// <summary>Writes the signal at position, position + 1, ... into a run of <see cref="RunSamples"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(ReadOnlySpan<Complex32> signal, double position, Span<Complex32> destination)
    {
        (int whole, int phase) = Math.DivRem((int)((position * Phases) + 0.5), Phases);
        ReadOnlySpan<Complex32> window = signal.Slice(whole - Reach + 1, RunSamples + Taps - 1);
        ref float x = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<Complex32, float>(window));
        Vector256<float> y0 = default, y1 = default, y2 = default, y3 = default, y4 = default, y5 = default, y6 = default, y7 = default;
        foreach (float weight in Table.Value.AsSpan(phase * Taps, Taps))
        {
            Vector256<float> tap = Vector256.Create(weight);
            y0 = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref x, 0), tap, y0);
            y1 = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref x, 8), tap, y1);
            y2 = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref x, 16), tap, y2);
            y3 = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref x, 24), tap, y3);
            y4 = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref x, 32), tap, y4);
            y5 = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref x, 40), tap, y5);
            y6 = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref x, 48), tap, y6);
            y7 = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref x, 56), tap, y7);
            x = ref Unsafe.Add(ref x, 2);
        }

        Span<Vector256<float>> y = MemoryMarshal.Cast<Complex32, Vector256<float>>(destination);
        (y[7], y[6], y[5], y[4], y[3], y[2], y[1], y[0]) = (y7, y6, y5, y4, y3, y2, y1, y0);
    }

    private static float[] Design()
    {
        var table = new float[Phases * Taps];
        double peak = BesselI0(KaiserBeta);
        for (int i = 0; i < table.Length; i++)
        {
            double t = (i % Taps) - (Reach - 1) - ((double)(i / Taps) / Phases);
            double window = BesselI0(KaiserBeta * Math.Sqrt(1 - (t * t / (Reach * Reach)))) / peak;
            table[i] = t == 0 ? 1 : (float)(window * double.SinPi(t) / (Math.PI * t));
        }

        return table;
    }
}
