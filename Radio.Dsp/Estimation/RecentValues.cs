using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp.Estimation;

/// <summary>The last few readings of something, for their quantiles.</summary>
internal sealed class RecentValues(int capacity)
{
    private readonly float[] _values = new float[capacity];
    private long _added;

    private int Count => (int)Math.Min(_added, capacity);

    /// <summary>The value that this share of some values lies under. NaN counts as the least.</summary>
    /// <remarks>
    /// It counts the values under each candidate, a vector at a time. Each count narrows the range that is left, so
    /// about 2·ln n candidates need one.
    /// </remarks>
    [MethodImpl(Hot.Kernel)]
    public static float Quantile(ReadOnlySpan<float> values, double share)
    {
        int rank = (int)(share * values.Length);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)rank, (uint)values.Length, nameof(share));
        float least = float.NegativeInfinity, most = float.PositiveInfinity;
        foreach (float candidate in values)
        {
            if (!(candidate >= least & candidate <= most))
            {
                continue;
            }

            (int under, int upTo) = Rank(values, candidate);
            if (under <= rank && rank < upTo)
            {
                return candidate;
            }

            least = upTo <= rank ? candidate : least;
            most = under > rank ? candidate : most;
        }

        return float.NaN;
    }

    /// <returns>How many it holds.</returns>
    public int Add(float value)
    {
        _values[_added++ % capacity] = value;
        return Count;
    }

    public float Quantile(double share) => Quantile(_values.AsSpan(0, Count), share);

    /// <summary>How many values lie under a level, and how many do not lie above it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Under, int UpTo) Rank(ReadOnlySpan<float> values, float level)
    {
        Vector256<float> levels = Vector256.Create(level);
        Vector256<int> reaching = default, passing = default;
        foreach (Vector256<float> some in MemoryMarshal.Cast<float, Vector256<float>>(values))
        {
            reaching -= Vector256.GreaterThanOrEqual(some, levels).AsInt32();
            passing -= Vector256.GreaterThan(some, levels).AsInt32();
        }

        int under = values.Length - Vector256.Sum(reaching), upTo = values.Length - Vector256.Sum(passing);
        foreach (float value in values[^(values.Length % Vector256<float>.Count)..])
        {
            under -= value >= level ? 1 : 0;
            upTo -= value > level ? 1 : 0;
        }

        return (under, upTo);
    }
}
