using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NWaves.Filters.Fda;
using NWaves.Windows;

namespace Radio.Dsp.Resampling;

/// <summary>
/// The low-pass filter between the modem's rate and a multiple of it, cut into one branch for each fast sample of a
/// slow one. It is flat to 0.43 of the slow rate, just beyond the subcarriers, 33 dB down at 0.59, where the next
/// channel's begin, and 60 dB down from 0.62. Replays run it again, so its taps and its arithmetic must never change.
/// </summary>
internal sealed class PolyphaseFilter
{
    /// <summary>
    /// How far it looks to each side, in slow samples. Kaiser's formula asks this for the edges above.
    /// </summary>
    public const int Reach = 10;

    public const int TapsPerBranch = 2 * Reach;

    /// <summary>Samples are filtered in runs of this many, so the spans must have room for a whole last run.</summary>
    public const int RunSamples = 16;

    /// <summary>0.1102·(A - 8.7), for A = 60 dB.</summary>
    private const double KaiserBeta = 5.65;

    /// <summary>
    /// In units of the slow rate. This puts half the power at half that rate, so that two such filters in a row make
    /// nearly a Nyquist pulse, which leaves the prefix to the channel's echoes.
    /// </summary>
    private const double Cutoff = 0.521;

    private readonly float[][] _branches;

    private PolyphaseFilter(int factor, Func<int, int, int> tapIndex, float gain)
    {
        int length = (TapsPerBranch * factor) + 1;
        double[] sinc = DesignFilter.FirWinLp(length, Cutoff / factor, WindowType.Rectangular);
        double[] taps = [.. sinc.Zip(Window.Kaiser(length, KaiserBeta), (tap, weight) => tap * weight)];
        double scale = gain / taps.Sum();
        float Tap(int branch, int k) => (float)(scale * taps[tapIndex(branch, k)]);
        float[] Branch(int branch) => [.. Enumerable.Range(0, TapsPerBranch).Select(k => Tap(branch, k))];
        _branches = [.. Enumerable.Range(0, factor).Select(Branch)];
    }

    /// <summary>Branch p gives fast sample n·factor + p from the slow samples n - Reach + 1 and on.</summary>
    public static PolyphaseFilter ForInterpolation(int factor) =>
        new(factor, (branch, k) => ((TapsPerBranch - 1 - k) * factor) + branch, gain: factor);

    /// <summary>Branch p gives its part of slow sample n from the fast samples (n - Reach + k)·factor + p.</summary>
    public static PolyphaseFilter ForDecimation(int factor) =>
        new(factor, (branch, k) => (k * factor) + branch, gain: 1);

    public static int WholeRuns(int count) => (count + RunSamples - 1) / RunSamples * RunSamples;

    /// <summary>
    /// sums[n] += Σ taps[k]·samples[n + k], over whole runs. A sum does not depend on its place in the span.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    public void Accumulate(int branch, ReadOnlySpan<Complex32> samples, Span<Complex32> sums)
    {
        ReadOnlySpan<float> taps = _branches[branch];
        ReadOnlySpan<Complex32> reached = samples[..(sums.Length + TapsPerBranch - 1)];
        ref float first = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<Complex32, float>(reached));
        Span<Vector256<float>> y = MemoryMarshal.Cast<Complex32, Vector256<float>>(sums);
        for (int i = 0; i + 3 < y.Length; i += 4)
        {
            Vector256<float> y0 = y[i], y1 = y[i + 1], y2 = y[i + 2], y3 = y[i + 3];
            ref float x = ref Unsafe.Add(ref first, 8 * i);
            foreach (float tap in taps)
            {
                var weight = Vector256.Create(tap);
                y0 = Simd.MultiplyAdd(Vector256.LoadUnsafe(ref x), weight, y0);
                y1 = Simd.MultiplyAdd(Vector256.LoadUnsafe(ref x, 8), weight, y1);
                y2 = Simd.MultiplyAdd(Vector256.LoadUnsafe(ref x, 16), weight, y2);
                y3 = Simd.MultiplyAdd(Vector256.LoadUnsafe(ref x, 24), weight, y3);
                x = ref Unsafe.Add(ref x, 2);
            }

            y[i] = y0;
            y[i + 1] = y1;
            y[i + 2] = y2;
            y[i + 3] = y3;
        }
    }
}
