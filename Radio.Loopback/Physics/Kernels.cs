using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Radio.Dsp;

namespace Radio.Loopback.Physics;

/// <summary>Per-sample arithmetic on interleaved samples, four to a vector. Lengths are multiples of four.</summary>
internal static class Kernels
{
    public const int SamplesPerVector = 4;

    /// <summary>Σ|x|², and the number of samples that are not silence.</summary>
    [MethodImpl(Hot.Kernel)]
    public static (float Energy, int Sounding) Measure(ReadOnlySpan<Complex32> samples)
    {
        Vector256<float> sum = Vector256<float>.Zero;
        Vector256<long> silent = Vector256<long>.Zero;
        foreach (Vector256<float> x in Vectors(samples))
        {
            Vector256<float> squares = x * x;
            sum += squares;
            silent -= Vector256.Equals(squares.AsInt64(), Vector256<long>.Zero);
        }

        return (Vector256.Sum(sum), samples.Length - (int)Vector256.Sum(silent));
    }

    /// <summary>x += offset.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void AddConstant(Complex32 offset, Span<Complex32> samples)
    {
        Vector256<float> shift = Pair(offset.Re, offset.Im);
        foreach (ref Vector256<float> x in Vectors(samples))
        {
            x += shift;
        }
    }

    [MethodImpl(Hot.Kernel)]
    public static void SwapIq(Span<Complex32> samples)
    {
        foreach (ref Vector256<float> x in Vectors(samples))
        {
            x = Swap(x);
        }
    }

    /// <summary>destination += gain·source.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void AddScaled(ReadOnlySpan<Complex32> source, Complex32 gain, Span<Complex32> destination)
    {
        ReadOnlySpan<Vector256<float>> x = Vectors(source);
        Span<Vector256<float>> y = Vectors(destination);
        (Vector256<float> re, Vector256<float> im) = Spread(gain);
        for (int i = 0; i < y.Length; i++)
        {
            y[i] += (x[i] * re) + (Swap(x[i]) * im);
        }
    }

    /// <summary>destination += gain·ramp·source, sample by sample.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void AddTurned(
        ReadOnlySpan<Complex32> source, ReadOnlySpan<Complex32> ramp, Complex32 gain, Span<Complex32> destination)
    {
        ReadOnlySpan<Vector256<float>> x = Vectors(source);
        ReadOnlySpan<Vector256<float>> turn = Vectors(ramp);
        Span<Vector256<float>> y = Vectors(destination);
        (Vector256<float> re, Vector256<float> im) = Spread(gain);
        for (int i = 0; i < y.Length; i++)
        {
            Vector256<float> turnRe = Vector256.Shuffle(turn[i], Vector256.Create(0, 0, 2, 2, 4, 4, 6, 6));
            Vector256<float> turnIm =
                Vector256.Shuffle(turn[i], Vector256.Create(1, 1, 3, 3, 5, 5, 7, 7)) * Pair(-1, 1);
            Vector256<float> turned = (x[i] * turnRe) + (Swap(x[i]) * turnIm);
            y[i] += (turned * re) + (Swap(turned) * im);
        }
    }

    /// <summary>Turns each vector of samples by an angle of its own, given as a cosine and a sine.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Turn(ReadOnlySpan<float> cosines, ReadOnlySpan<float> sines, Span<Complex32> samples)
    {
        Span<Vector256<float>> x = Vectors(samples);
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = (x[i] * cosines[i]) + (Swap(x[i]) * Pair(-1, 1) * sines[i]);
        }
    }

    /// <summary>x += image·conj(x).</summary>
    [MethodImpl(Hot.Kernel)]
    public static void AddImage(Complex32 image, Span<Complex32> samples)
    {
        Vector256<float> straight = Pair(1 + image.Re, 1 - image.Re);
        foreach (ref Vector256<float> x in Vectors(samples))
        {
            x = (x * straight) + (Swap(x) * image.Im);
        }
    }

    /// <summary>x(1 - c|x|²), held at its peak beyond |x|² = 1/(3c), where the cubic would fall again.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Compress(float c, Span<Complex32> samples)
    {
        Vector256<float> knee = Vector256.Create(1 / (3 * c));
        foreach (ref Vector256<float> x in Vectors(samples))
        {
            Vector256<float> power = (x * x) + Swap(x * x);
            Vector256<float> gain = Vector256<float>.One - (power * c);
            if (Vector256.GreaterThanAny(power, knee))
            {
                Vector256<float> gainAtPeak = Vector256.Sqrt(knee / power) * (2f / 3);
                gain = Vector256.ConditionalSelect(Vector256.GreaterThan(power, knee), gainAtPeak, gain);
            }

            x *= gain;
        }
    }

    /// <summary>
    /// A converter: step·round(gain·x + offset), with each part held within ±<paramref name="limit"/> steps.
    /// Returns the number of samples that it clipped.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    public static int Quantise(float gain, Complex32 offset, float limit, float step, Span<Complex32> samples)
    {
        Vector256<float> shift = Pair(offset.Re, offset.Im);
        Vector256<float> top = Vector256.Create(limit);
        int clipped = 0;
        foreach (ref Vector256<float> x in Vectors(samples))
        {
            Vector256<float> level = Vector256.Round((x * gain) + shift);
            uint over = Vector256.GreaterThan(Vector256.Abs(level), top).ExtractMostSignificantBits();
            clipped += (int)uint.PopCount((over | (over >> 1)) & 0b01010101);
            x = Vector256.ClampNative(level, -top, top) * step;
        }

        return clipped;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector256<float>> Vectors(Span<Complex32> samples) =>
        MemoryMarshal.Cast<Complex32, Vector256<float>>(samples);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector256<float>> Vectors(ReadOnlySpan<Complex32> samples) =>
        MemoryMarshal.Cast<Complex32, Vector256<float>>(samples);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Swap(Vector256<float> x) =>
        Vector256.Shuffle(x, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Pair(float re, float im) => Vector256.Create(re, im, re, im, re, im, re, im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<float> Re, Vector256<float> Im) Spread(Complex32 gain) =>
        (Vector256.Create(gain.Re), Vector256.Create(gain.Im) * Pair(-1, 1));
}
