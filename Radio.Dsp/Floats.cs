using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp;

/// <summary>
/// The operations of <c>TensorPrimitives</c> that a station uses in every frame. That library cannot be compiled ahead
/// of time, and compiling each operation holds a station up for some frames. These also add in one order on every
/// processor. A destination may be a source, and NaN spreads.
/// </summary>
internal static class Floats
{
    private const int Lanes = 8;

    private interface IOperation
    {
        static abstract Vector256<float> Apply(Vector256<float> x, Vector256<float> y);
    }

    public static void Add(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> destination) =>
        Combine<Addition>(x, y, destination);

    public static void Multiply(ReadOnlySpan<float> x, float y, Span<float> destination) =>
        Combine<Product>(x, y, destination);

    public static void Multiply(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> destination) =>
        Combine<Product>(x, y, destination);

    public static void Divide(ReadOnlySpan<float> x, float y, Span<float> destination) =>
        Combine<Quotient>(x, y, destination);

    public static void Divide(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> destination) =>
        Combine<Quotient>(x, y, destination);

    public static void Min(ReadOnlySpan<float> x, float y, Span<float> destination) =>
        Combine<Lesser>(x, y, destination);

    public static void Max(ReadOnlySpan<float> x, float y, Span<float> destination) =>
        Combine<Greater>(x, y, destination);

    public static void Max(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> destination) =>
        Combine<Greater>(x, y, destination);

    /// <summary>sums += x · y.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void AddProduct(ReadOnlySpan<float> x, float y, Span<float> sums)
    {
        int i = 0;
        for (; i <= x.Length - Lanes; i += Lanes)
        {
            Simd.Store((Simd.Load(x, i) * y) + Simd.Load(sums, i), sums, i);
        }

        for (; i < x.Length; i++)
        {
            sums[i] += x[i] * y;
        }
    }

    /// <summary>sums += x · y.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void AddProduct(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> sums)
    {
        int i = 0;
        for (; i <= x.Length - Lanes; i += Lanes)
        {
            Simd.Store((Simd.Load(x, i) * Simd.Load(y, i)) + Simd.Load(sums, i), sums, i);
        }

        for (; i < x.Length; i++)
        {
            sums[i] += x[i] * y[i];
        }
    }

    public static float Sum(ReadOnlySpan<float> x) => Fold<Addition>(x, 0);

    public static float Average(ReadOnlySpan<float> x) => Sum(x) / x.Length;

    public static float Min(ReadOnlySpan<float> x) => Fold<Lesser>(x, float.PositiveInfinity);

    public static float Max(ReadOnlySpan<float> x) => Fold<Greater>(x, float.NegativeInfinity);

    [MethodImpl(Hot.Kernel)]
    public static float SumOfSquares(ReadOnlySpan<float> x)
    {
        // Two sums, so that an addition need not wait for the one before.
        ReadOnlySpan<Vector256<float>> vectors = MemoryMarshal.Cast<float, Vector256<float>>(x);
        Vector256<float> even = default, odd = default;
        int i = 0;
        for (; i + 1 < vectors.Length; i += 2)
        {
            even += vectors[i] * vectors[i];
            odd += vectors[i + 1] * vectors[i + 1];
        }

        float sum = Vector256.Sum(even + odd);
        foreach (float value in x[(i * Lanes)..])
        {
            sum += value * value;
        }

        return sum;
    }

    [MethodImpl(Hot.Kernel)]
    private static void Combine<T>(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> destination)
        where T : struct, IOperation
    {
        int i = 0;
        for (; i <= x.Length - Lanes; i += Lanes)
        {
            Simd.Store(T.Apply(Simd.Load(x, i), Simd.Load(y, i)), destination, i);
        }

        for (; i < x.Length; i++)
        {
            destination[i] = Apply<T>(x[i], y[i]);
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static void Combine<T>(ReadOnlySpan<float> x, float y, Span<float> destination)
        where T : struct, IOperation
    {
        Vector256<float> all = Vector256.Create(y);
        int i = 0;
        for (; i <= x.Length - Lanes; i += Lanes)
        {
            Simd.Store(T.Apply(Simd.Load(x, i), all), destination, i);
        }

        for (; i < x.Length; i++)
        {
            destination[i] = Apply<T>(x[i], y);
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static float Fold<T>(ReadOnlySpan<float> x, float neutral)
        where T : struct, IOperation
    {
        Vector256<float> lanes = Vector256.Create(neutral);
        foreach (Vector256<float> vector in MemoryMarshal.Cast<float, Vector256<float>>(x))
        {
            lanes = T.Apply(lanes, vector);
        }

        float result = neutral;
        for (int lane = 0; lane < Lanes; lane++)
        {
            result = Apply<T>(result, lanes[lane]);
        }

        foreach (float value in x[^(x.Length % Lanes)..])
        {
            result = Apply<T>(result, value);
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Apply<T>(float x, float y)
        where T : struct, IOperation => T.Apply(Vector256.Create(x), Vector256.Create(y)).ToScalar();

    private readonly struct Addition : IOperation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<float> Apply(Vector256<float> x, Vector256<float> y) => x + y;
    }

    private readonly struct Product : IOperation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<float> Apply(Vector256<float> x, Vector256<float> y) => x * y;
    }

    private readonly struct Quotient : IOperation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<float> Apply(Vector256<float> x, Vector256<float> y) => x / y;
    }

    private readonly struct Lesser : IOperation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<float> Apply(Vector256<float> x, Vector256<float> y) => Vector256.Min(x, y);
    }

    private readonly struct Greater : IOperation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<float> Apply(Vector256<float> x, Vector256<float> y) => Vector256.Max(x, y);
    }
}
