using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp.Quantisation;

/// <summary>Entropy-constrained trellis-coded quantisation: eight Viterbi searches, one in each vector lane.</summary>
/// <remarks>
/// The trellis is Ungerboeck's of 8 states, with parity checks 13 and 04 (octal). An index belongs to the subset
/// |index| mod 4. A state's lowest bit says whether its index is even or odd.
/// </remarks>
internal sealed class Trellis(int length)
{
    public const int Lanes = 8;

    /// <summary>The Lagrange multiplier: the squared error, in steps, that one bit is worth.</summary>
    private const double ErrorPerBit = 0.42;

    /// <summary>The cost of the states that a path may not begin in.</summary>
    private const float Unreachable = 1e30f;

    private readonly int[] _decisions = new int[length];

    /// <summary>After a symbol, the state is (state >> 1) ^ Feedback(symbol).</summary>
    public static int Feedback(int symbol)
    {
        int odd = symbol / IndexModel.SymbolsPerSet, magnitude = Math.Abs(IndexModel.Index(symbol));
        return (5 * odd) ^ (magnitude & 2);
    }

    /// <summary>Finds the symbols with the least squared error plus weighted length.</summary>
    /// <returns>The sum of each value times its index.</returns>
    public double Search(ReadOnlySpan<float> values, double step, IndexModel model, Span<int> symbols)
    {
        // An index's length is quadratic in it, so the cost (x - index)² + μ·index² is (1 + μ)(x/(1 + μ) - index)²
        // plus a constant: the search only has to stay near a shrunken input.
        double shrink = 1 / (1 + (ErrorPerBit / Math.Log(2) / (2 * model.Variance)));
        Costs costs = new(
            Scale: (float)(shrink / step),
            Limit: model.LargestIndex - 2,
            Odd: (float)(ErrorPerBit * shrink * Math.Log2(model.SetWeight(1) / model.SetWeight(0))));
        return TraceBack(values, costs, Advance(values, costs), symbols);
    }

    /// <summary>The member of a subset that is nearest to a magnitude; below 1, subset 3 gives -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Nearest(Vector256<float> magnitude, Vector256<float> subset) =>
        (Vector256.Round((magnitude - subset) * 0.25f) * 4) + subset;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> SquaredError(Vector256<float> magnitude, Vector256<float> index) =>
        (magnitude - index) * (magnitude - index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Survivor(
        Vector256<float> lowerSubset, Vector256<float> upperSubset, int stateBit, ref Vector256<int> decided)
    {
        decided |= Vector256.LessThan(upperSubset, lowerSubset).AsInt32() & Vector256.Create(stateBit);
        return Simd.Min(lowerSubset, upperSubset);
    }

    /// <summary>Records which subset led into each state at each value. Returns each lane's best last state.</summary>
    [MethodImpl(Hot.Kernel)]
    private Vector256<int> Advance(ReadOnlySpan<float> values, Costs costs)
    {
        Vector256<float> s0 = Vector256<float>.Zero, s1 = Vector256.Create(Unreachable);
        Vector256<float> s2 = s1, s3 = s1, s4 = s1, s5 = s1, s6 = s1, s7 = s1;
        Span<int> record = _decisions;
        for (int i = 0; i < values.Length; i += Lanes)
        {
            Vector256<float> y = costs.Magnitude(Vector256.Create(values.Slice(i, Lanes)));
            Vector256<int> decided = Vector256<int>.Zero;
            Vector256<float> d0 = SquaredError(y, Nearest(y, Vector256<float>.Zero));
            Vector256<float> d2 = SquaredError(y, Nearest(y, Vector256.Create(2f)));
            Vector256<float> next0 = Survivor(s0 + d0, s4 + d2, 1, ref decided);
            Vector256<float> next2 = Survivor(s4 + d0, s0 + d2, 4, ref decided);
            Vector256<float> next1 = Survivor(s2 + d0, s6 + d2, 2, ref decided);
            Vector256<float> next3 = Survivor(s6 + d0, s2 + d2, 8, ref decided);

            Vector256<float> three = Vector256.Create(3f), odd = Vector256.Create(costs.Odd);
            Vector256<float> d1 = SquaredError(y, Nearest(y, Vector256<float>.One)) + odd;
            Vector256<float> d3 = SquaredError(y, Simd.Max(Nearest(y, three), three)) + odd;
            s4 = Survivor(s3 + d1, s7 + d3, 16, ref decided);
            s6 = Survivor(s7 + d1, s3 + d3, 64, ref decided);
            s7 = Survivor(s5 + d1, s1 + d3, 128, ref decided);
            s5 = Survivor(s1 + d1, s5 + d3, 32, ref decided);
            (s0, s1, s2, s3) = (next0, next1, next2, next3);
            decided.CopyTo(record.Slice(i, Lanes));
        }

        Vector256<int> best = Vector256<int>.Zero;
        ReadOnlySpan<Vector256<float>> totals = [s0, s1, s2, s3, s4, s5, s6, s7];
        Vector256<float> least = totals[0];
        for (int state = 1; state < totals.Length; state++)
        {
            Vector256<int> better = Vector256.LessThan(totals[state], least).AsInt32();
            best = Vector256.ConditionalSelect(better, Vector256.Create(state), best);
            least = Simd.Min(least, totals[state]);
        }

        return best;
    }

    [MethodImpl(Hot.Kernel)]
    private double TraceBack(ReadOnlySpan<float> values, Costs costs, Vector256<int> state, Span<int> symbols)
    {
        Vector256<float> correlation = Vector256<float>.Zero;
        ReadOnlySpan<int> record = _decisions;
        for (int i = values.Length - Lanes; i >= 0; i -= Lanes)
        {
            // 1 << state, by way of a float's exponent: not every processor shifts lanes by different counts.
            Vector256<int> stateBit = Simd.Truncate(((state + Vector256.Create(127)) << 23).AsSingle());
            Vector256<int> decided = Vector256.Create(record.Slice(i, Lanes));
            Vector256<int> upper = Vector256.Equals(decided & stateBit, stateBit) & Vector256.Create(2);
            Vector256<int> odd = state >> 2;
            state = (((state ^ odd ^ upper) & Vector256.Create(3)) << 1) | odd;

            Vector256<float> value = Vector256.Create(values.Slice(i, Lanes)), y = costs.Magnitude(value);
            Vector256<float> subset = Vector256.ConvertToSingle(upper | odd);
            Vector256<float> index = Simd.Max(Nearest(y, subset), subset);
            correlation += index * Vector256.Abs(value);

            Vector256<int> magnitude = Simd.Truncate(index);
            Vector256<int> rank = ((magnitude + odd) & Vector256.Create(~1)) | (value.AsInt32() >>> 31);
            rank &= Vector256.GreaterThan(magnitude, Vector256<int>.Zero);
            (rank + (odd * IndexModel.SymbolsPerSet)).CopyTo(symbols.Slice(i, Lanes));
        }

        return Vector256.Sum(correlation);
    }

    /// <summary>How the input is scaled and clipped, and what the odd set costs extra.</summary>
    private readonly record struct Costs(float Scale, float Limit, float Odd)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector256<float> Magnitude(Vector256<float> value) =>
            Simd.Min(Vector256.Abs(value) * Scale, Vector256.Create(Limit));
    }
}
