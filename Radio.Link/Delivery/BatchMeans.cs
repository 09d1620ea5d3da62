using System.Runtime.CompilerServices;

namespace Radio.Link.Delivery;

/// <summary>
/// The standard error of a ratio of two sums whose terms are correlated, by the method of batch means: the series is
/// cut into a few long batches, which are nearly independent. It needs fixed memory for a series of any length.
/// </summary>
internal struct BatchMeans
{
    /// <summary>Few, so that each is longer than a fade or an outage. Student's t pays for how few.</summary>
    public const int Batches = 6;

    // With between half and all of these in use, the batches differ in length by a quarter at most.
    private const int Bins = 8 * Batches;

    private BinSums _numerators;
    private BinSums _denominators;
    private long _terms;
    private int _termsPerBinLog2;

    public void Add(double numerator, double denominator)
    {
        if (_terms >> _termsPerBinLog2 == Bins)
        {
            MergePairs(_numerators);
            MergePairs(_denominators);
            _termsPerBinLog2++;
        }

        int bin = (int)(_terms++ >> _termsPerBinLog2);
        _numerators[bin] += numerator;
        _denominators[bin] += denominator;
    }

    /// <summary>With y and x a batch's sums and r = Σy / Σx, it is sqrt(n / (n - 1) · Σ(y - r·x)²) / Σx.</summary>
    public readonly double StandardError()
    {
        int usedBins = (int)((_terms - 1) >> _termsPerBinLog2) + 1;
        int batches = Math.Min(Batches, usedBins);
        if (batches < 2)
        {
            return 0;
        }

        double total = Sum(_denominators);
        double ratio = Sum(_numerators) / total;
        double scatter = 0;
        for (int batch = 0; batch < batches; batch++)
        {
            Range bins = (batch * usedBins / batches)..((batch + 1) * usedBins / batches);
            double numerator = Sum(((ReadOnlySpan<double>)_numerators)[bins]);
            double denominator = Sum(((ReadOnlySpan<double>)_denominators)[bins]);
            double residual = numerator - (ratio * denominator);
            scatter += residual * residual;
        }

        return Math.Sqrt(scatter * batches / (batches - 1)) / total;
    }

    private static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }

    private static void MergePairs(Span<double> bins)
    {
        for (int bin = 0; bin < Bins / 2; bin++)
        {
            bins[bin] = bins[2 * bin] + bins[(2 * bin) + 1];
        }

        bins[(Bins / 2)..].Clear();
    }

    [InlineArray(Bins)]
    private struct BinSums
    {
        private double _first;
    }
}
