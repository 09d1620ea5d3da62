using MathNet.Numerics.Statistics;
using Radio.Lab.Results;

namespace Radio.Lab.Summaries;

/// <summary>One rate over the repeats of a point.</summary>
internal sealed class RepeatedRate
{
    private readonly RunningStatistics _rates = new();
    private double _reachBelow;
    private double _reachAbove;
    private double _startAllowances;

    public double? Mean => _rates.Count > 0 ? _rates.Mean : null;

    public double? StandardDeviation => _rates.Count > 1 ? _rates.StandardDeviation : null;

    /// <summary>
    /// Student's interval over the repeats. A few repeats can agree by chance, so it reaches at least 1/n as far as the
    /// n runs' own intervals do on average. That makes a single run's interval its own. The runs' mean allowance for
    /// their start comes on top.
    /// </summary>
    public Interval? Interval
    {
        get
        {
            if (Mean is not double mean)
            {
                return null;
            }

            double squaredCount = (double)_rates.Count * _rates.Count;
            Interval least = new(mean - (_reachBelow / squaredCount), mean + (_reachAbove / squaredCount));
            Interval spread = StandardDeviation is double deviation
                ? least.Union(Confidence.OfMean(mean, deviation, _rates.Count))
                : least;
            return spread with { High = spread.High + (_startAllowances / _rates.Count) };
        }
    }

    public void Add(double? rate, Interval? interval)
    {
        if (rate is double bits)
        {
            _rates.Push(bits);
            _reachBelow += bits - interval?.Low ?? 0;
            _reachAbove += interval?.High - interval?.StartAllowance - bits ?? 0;
            _startAllowances += interval?.StartAllowance ?? 0;
        }
    }
}
