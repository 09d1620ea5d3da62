using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Radio.Dsp;
using static MathNet.Numerics.SpecialFunctions;

namespace Radio.Loopback.Physics;

/// <summary>
/// Reads a signal between its samples with a Kaiser-windowed sinc, to -60 dB over the used subcarriers.
/// </summary>
internal static class Interpolator
{
    /// <summary>
    /// One fractional delay serves this many samples. Clocks 50 ppm apart move 0.0016 sample meanwhile.
    /// </summary>
    public const int RunSamples = 32;

    /// <summary>How many samples it looks at on each side.</summary>
    public const int Reach = 12;

    private const int Taps = 2 * Reach;
    private const int Phases = 4096;
    private const double KaiserBeta = 6.9;

    private static readonly Lazy<float[]> Table = new(Design);

    /// <summary>Writes the signal at position, position + 1, ... into a run of <see cref="RunSamples"/>.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Run(ReadOnlySpan<Complex32> signal, double position, Span<Complex32> destination)
    {
        (int whole, int phase) = Math.DivRem((int)((position * Phases) + 0.5), Phases);
        ReadOnlySpan<Complex32> window = signal.Slice(whole - Reach + 1, RunSamples + Taps - 1);
        ReadOnlySpan<float> taps = Table.Value.AsSpan(phase * Taps, Taps);
        Span<Vector256<float>> y = MemoryMarshal.Cast<Complex32, Vector256<float>>(destination[..RunSamples]);
        y.Clear();

        // A vector holds four samples, so taps that are four apart can share one sliding set of loads.
        for (int k = 0; k < Kernels.SamplesPerVector; k++)
        {
            ReadOnlySpan<Vector256<float>> x = MemoryMarshal.Cast<Complex32, Vector256<float>>(window[k..]);
            Vector256<float> t0 = Vector256.Create(taps[k]), t1 = Vector256.Create(taps[k + 4]);
            Vector256<float> t2 = Vector256.Create(taps[k + 8]), t3 = Vector256.Create(taps[k + 12]);
            Vector256<float> t4 = Vector256.Create(taps[k + 16]), t5 = Vector256.Create(taps[k + 20]);
            Vector256<float> x0 = x[0], x1 = x[1], x2 = x[2], x3 = x[3], x4 = x[4];
            for (int i = 0; i < y.Length; i++)
            {
                Vector256<float> x5 = x[i + 5];
                y[i] = Add(Add(Add(Add(Add(Add(y[i], x0, t0), x1, t1), x2, t2), x3, t3), x4, t4), x5, t5);
                (x0, x1, x2, x3, x4) = (x1, x2, x3, x4, x5);
            }
        }
    }

    /// <summary>
    /// Writes the signal at position, position + stride, ..., each with a fractional delay of its own.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    public static void Resample(
        ReadOnlySpan<Complex32> signal, double position, double stride, Span<Complex32> destination)
    {
        for (int i = 0; i < destination.Length; i++)
        {
            (int whole, int phase) = Math.DivRem((int)(((position + (i * stride)) * Phases) + 0.5), Phases);
            ReadOnlySpan<Complex32> window = signal.Slice(whole - Reach + 1, Taps);
            ReadOnlySpan<float> taps = Table.Value.AsSpan(phase * Taps, Taps);
            Complex32 sum = default;
            for (int k = 0; k < Taps; k++)
            {
                sum += window[k] * taps[k];
            }

            destination[i] = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Add(Vector256<float> sum, Vector256<float> x, Vector256<float> tap) =>
        Simd.MultiplyAdd(x, tap, sum);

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
