using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Radio.Dsp.Ofdm;

/// <summary>The 256-point discrete Fourier transform: planar, in natural order, unscaled and thread-safe.</summary>
/// <remarks>
/// 256 = 8 · 4 · 8. The first pass leaves eight 32-point transforms, and a transpose gives each a vector lane
/// of its own, so that the other two passes need no shuffle and end in natural order.
/// </remarks>
internal static unsafe class Fft256
{
    private const int Size = 256;
    private const int Lanes = 8;

    // Each table holds 256 cosines, then 256 sines, so that one pointer serves both planes.
    private static readonly float[] FirstTwiddles = Twiddles(i => i / 32 * (i % 32));
    private static readonly float[] SecondTwiddles = Twiddles(i => 8 * (i / 64) * (i / Lanes % 8));

    /// <summary>X[k] = Σ x[n] exp(-j2πnk/256).</summary>
    public static void Forward(ReadOnlySpan<float> re, ReadOnlySpan<float> im, Span<float> outRe, Span<float> outIm)
    {
        int shortest = Math.Min(Math.Min(re.Length, im.Length), Math.Min(outRe.Length, outIm.Length));
        ArgumentOutOfRangeException.ThrowIfLessThan(shortest, Size);
        fixed (float* sourceRe = re, sourceIm = im, targetRe = outRe, targetIm = outIm)
        fixed (float* first = FirstTwiddles, second = SecondTwiddles)
        {
            Transform(sourceRe, sourceIm, first, second, targetRe, targetIm);
        }
    }

    /// <summary>x[n] = Σ X[k] exp(+j2πnk/256), which is the forward transform with the planes exchanged.</summary>
    public static void Inverse(ReadOnlySpan<float> re, ReadOnlySpan<float> im, Span<float> outRe, Span<float> outIm) =>
        Forward(re: im, im: re, outRe: outIm, outIm: outRe);

    [SkipLocalsInit]
    [MethodImpl(Hot.Kernel)]
    private static void Transform(float* re, float* im, float* first, float* second, float* outRe, float* outIm)
    {
        float* unaligned = stackalloc float[(4 * Size) + Lanes];
        float* rows = (float*)(((nuint)unaligned + 31) & ~(nuint)31);
        float* columns = rows + (2 * Size);

        for (int m = 0; m < 32; m += Lanes)
        {
            Radix8(re + m, im + m, 32, rows + m, rows + Size + m);
        }

        TwiddleAndTranspose(rows, first, columns);
        Radix4(columns, second);
        for (int k = 0; k < 4; k++)
        {
            Radix8(columns + (64 * k), columns + Size + (64 * k), Lanes, outRe + (Lanes * k), outIm + (Lanes * k));
        }
    }

    /// <summary>Eight 8-point transforms side by side; the outputs lie 32 apart.</summary>
    [MethodImpl(Hot.Kernel)]
    private static void Radix8(float* re, float* im, nint stride, float* outRe, float* outIm)
    {
        Octet x1 = new(re + stride, im + stride), x5 = new(re + (5 * stride), im + (5 * stride));
        Octet sum15 = x1 + x5, difference15 = x1 - x5;
        Octet x3 = new(re + (3 * stride), im + (3 * stride)), x7 = new(re + (7 * stride), im + (7 * stride));
        Octet sum37 = x3 + x7, difference37 = x3 - x7;
        Octet x0 = new(re, im), x4 = new(re + (4 * stride), im + (4 * stride));
        Octet sum04 = x0 + x4, difference04 = x0 - x4;
        Octet x2 = new(re + (2 * stride), im + (2 * stride)), x6 = new(re + (6 * stride), im + (6 * stride));
        Octet sum26 = x2 + x6, difference26 = x2 - x6;

        Octet even = sum04 + sum26, odd = sum15 + sum37;
        (even + odd).Store(outRe, outIm);
        (even - odd).Store(outRe + 128, outIm + 128);
        even = sum04 - sum26;
        odd = sum15 - sum37;
        even.MinusJ(odd).Store(outRe + 64, outIm + 64);
        even.PlusJ(odd).Store(outRe + 192, outIm + 192);
        even = difference04.MinusJ(difference26);
        odd = difference15.MinusJ(difference37).TurnedBackAnEighth();
        (even + odd).Store(outRe + 32, outIm + 32);
        (even - odd).Store(outRe + 160, outIm + 160);
        even = difference04.PlusJ(difference26);
        odd = difference15.PlusJ(difference37).TurnedBackAnEighth();
        even.MinusJ(odd).Store(outRe + 96, outIm + 96);
        even.PlusJ(odd).Store(outRe + 224, outIm + 224);
    }

    [MethodImpl(Hot.Kernel)]
    private static void Radix4(float* data, float* twiddles)
    {
        for (float* end = data + 64; data < end; data += Lanes, twiddles += Lanes)
        {
            Octet x0 = new(data), x1 = new(data + 64), x2 = new(data + 128), x3 = new(data + 192);
            Octet sum02 = x0 + x2, difference02 = x0 - x2, sum13 = x1 + x3, difference13 = x1 - x3;
            (sum02 + sum13).Store(data);
            (difference02.MinusJ(difference13) * new Octet(twiddles + 64)).Store(data + 64);
            ((sum02 - sum13) * new Octet(twiddles + 128)).Store(data + 128);
            (difference02.PlusJ(difference13) * new Octet(twiddles + 192)).Store(data + 192);
        }
    }

    /// <summary>From 8 rows of 32 to 32 rows of 8.</summary>
    [MethodImpl(Hot.Kernel)]
    private static void TwiddleAndTranspose(float* rows, float* twiddles, float* columns)
    {
        for (int k = 0; k < 8; k += 4)
        {
            for (int m = 0; m < 32; m += Lanes)
            {
                float* x = rows + (32 * k) + m, w = twiddles + (32 * k) + m, target = columns + (Lanes * m) + k;
                Octet a = new Octet(x) * new Octet(w), b = new Octet(x + 32) * new Octet(w + 32);
                Octet c = new Octet(x + 64) * new Octet(w + 64), d = new Octet(x + 96) * new Octet(w + 96);
                StoreAsColumns(a.Re, b.Re, c.Re, d.Re, target);
                StoreAsColumns(a.Im, b.Im, c.Im, d.Im, target + Size);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreAsColumns(
        Vector256<float> a, Vector256<float> b, Vector256<float> c, Vector256<float> d, float* target)
    {
        if (Avx.IsSupported)
        {
            Vector256<float> lowAb = Avx.UnpackLow(a, b), lowCd = Avx.UnpackLow(c, d);
            Vector256<float> highAb = Avx.UnpackHigh(a, b), highCd = Avx.UnpackHigh(c, d);
            StoreHalves(Avx.Shuffle(lowAb, lowCd, 0x44), target);
            StoreHalves(Avx.Shuffle(lowAb, lowCd, 0xEE), target + 8);
            StoreHalves(Avx.Shuffle(highAb, highCd, 0x44), target + 16);
            StoreHalves(Avx.Shuffle(highAb, highCd, 0xEE), target + 24);
        }
        else
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                Vector128.Create(a[lane], b[lane], c[lane], d[lane]).Store(target + (Lanes * lane));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreHalves(Vector256<float> value, float* target)
    {
        value.GetLower().Store(target);
        value.GetUpper().Store(target + (4 * Lanes));
    }

    private static float[] Twiddles(Func<int, int> exponent)
    {
        float[] table = new float[2 * Size];
        for (int i = 0; i < Size; i++)
        {
            (double sin, double cos) = double.SinCosPi(-2.0 * exponent(i) / Size);
            (table[i], table[Size + i]) = ((float)cos, (float)sin);
        }

        return table;
    }

    /// <summary>Eight complex numbers.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Octet(Vector256<float> re, Vector256<float> im)
    {
        public readonly Vector256<float> Re = re;
        public readonly Vector256<float> Im = im;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Octet(float* re, float* im)
            : this(Vector256.Load(re), Vector256.Load(im))
        {
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Octet(float* planes)
            : this(planes, planes + Size)
        {
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Octet operator +(Octet a, Octet b) => new(a.Re + b.Re, a.Im + b.Im);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Octet operator -(Octet a, Octet b) => new(a.Re - b.Re, a.Im - b.Im);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Octet operator *(Octet a, Octet b) => new(
            Simd.MultiplyAdd(a.Re, b.Re, -(a.Im * b.Im)),
            Simd.MultiplyAdd(a.Re, b.Im, a.Im * b.Re));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Octet PlusJ(Octet other) => new(Re - other.Im, Im + other.Re);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Octet MinusJ(Octet other) => new(Re + other.Im, Im - other.Re);

        /// <summary>Times exp(-jπ/4).</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Octet TurnedBackAnEighth() => new((Re + Im) * 0.70710678f, (Im - Re) * 0.70710678f);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(float* re, float* im)
        {
            Re.Store(re);
            Im.Store(im);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(float* planes) => Store(planes, planes + Size);
    }
}
