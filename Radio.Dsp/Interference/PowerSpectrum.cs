using Radio.Dsp.Cancellation;
using Radio.Dsp.Estimation;
using Radio.Dsp.Ofdm;

namespace Radio.Dsp.Interference;

/// <summary>
/// A spectrum of 16,384 bins in 256 bands, each as wide as a subcarrier. The bins lie in the order in which
/// <see cref="CorrelationFft"/> leaves them, where each row of 256 values holds one bin of every band.
/// </summary>
internal sealed class PowerSpectrum
{
    public const int Bins = CorrelationFft.Size;
    public const int Bands = Numerology.FftSize;
    public const int BinsPerBand = Bins / Bands;

    // The row of a band's bin is its number with the bits reversed.
    private static readonly int[] Rows = [.. Enumerable.Range(0, BinsPerBand).Select(ReverseBits)];

    private readonly float[] _sums = new float[Bands];
    private readonly float[] _peaks = new float[Bands];

    public float[] Values { get; } = new float[Bins];

    /// <summary>Bins wrap round, so negative ones are negative frequencies.</summary>
    public float this[int bin] => Values[(Rows[bin & (BinsPerBand - 1)] * Bands) + ((bin & (Bins - 1)) / BinsPerBand)];

    /// <summary>Works out each band's mean and peak from the values.</summary>
    public void Summarise()
    {
        Array.Clear(_sums);
        Array.Clear(_peaks);
        for (int first = 0; first < Bins; first += Bands)
        {
            ReadOnlySpan<float> row = Values.AsSpan(first, Bands);
            Floats.Add(_sums, row, _sums);
            Floats.Max(_peaks, row, _peaks);
        }
    }

    public float Peak(int band) => _peaks[band];

    /// <summary>The band's mean, or its higher neighbour's where a strong tone has raised its own.</summary>
    public float Floor(int band)
    {
        float neighbours = Math.Max(_sums[(band + 1) % Bands], _sums[(band + Bands - 1) % Bands]);
        return Math.Min(_sums[band], neighbours) / BinsPerBand;
    }

    /// <summary>What a band's width of bins around this one would be like without tones.</summary>
    public Background Around(int bin)
    {
        // For a normal distribution this quantile lies one standard deviation above the median.
        const double UpperQuantile = 0.84;

        // Noise exceeds this multiple of that quantile in one bin of 200.
        const float Ceiling = 3;
        Span<float> powers = stackalloc float[BinsPerBand];
        for (int i = 0; i < BinsPerBand; i++)
        {
            powers[i] = this[bin - (BinsPerBand / 2) + i];
        }

        float median = RecentValues.Quantile(powers, 0.5), upper = RecentValues.Quantile(powers, UpperQuantile);
        Floats.Min(powers, Ceiling * upper, powers);
        return new(Floats.Average(powers), upper - median);
    }

    private static int ReverseBits(int bin) =>
        Enumerable.Range(0, int.Log2(BinsPerBand)).Aggregate(0, (row, bit) => (2 * row) + ((bin >> bit) & 1));
}

/// <summary>The mean and the standard deviation of some bins.</summary>
internal readonly record struct Background(float Level, float Spread);
