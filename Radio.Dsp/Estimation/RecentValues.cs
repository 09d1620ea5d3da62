namespace Radio.Dsp.Estimation;

/// <summary>The last few readings of something, for their quantiles.</summary>
internal sealed class RecentValues(int capacity)
{
    private readonly float[] _values = new float[capacity];
    private long _added;

    private int Count => (int)Math.Min(_added, capacity);

    /// <summary>The value that this share of some values lies under.</summary>
    public static float Quantile(ReadOnlySpan<float> values, double share)
    {
        Span<float> sorted = stackalloc float[values.Length];
        values.CopyTo(sorted);
        sorted.Sort();
        return sorted[(int)(share * values.Length)];
    }

    /// <returns>How many it holds.</returns>
    public int Add(float value)
    {
        _values[_added++ % capacity] = value;
        return Count;
    }

    public float Quantile(double share) => Quantile(_values.AsSpan(0, Count), share);
}
