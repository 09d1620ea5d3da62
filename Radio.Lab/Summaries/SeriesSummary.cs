using Radio.Lab.Results;
using Radio.Theory;

namespace Radio.Lab.Summaries;

/// <summary>Totals over every measured row of one series. A point with no link counts with a rate of zero.</summary>
internal sealed class SeriesSummary(Series series, SeriesNames names)
{
    /// <summary>Theorem 2's promise.</summary>
    public const double PromisedGap = 3;

    private double _gapSum;
    private int _gapCount;

    public string Name => names.Of(series);

    public int Rows { get; private set; }

    public int NoLink { get; private set; }

    public int Failed { get; private set; }

    public int OutOfReach { get; private set; }

    public int BeyondPromise { get; private set; }

    public double? MeanLargerGap => _gapCount > 0 ? _gapSum / _gapCount : null;

    public double? LargestGap { get; private set; }

    public Gains? LargestGapAt { get; private set; }

    public MeanBudget Ab { get; } = new();

    public MeanBudget Ba { get; } = new();

    public void Add(RunResult result)
    {
        Rows++;
        NoLink += result.Status == RunStatus.NoLink ? 1 : 0;
        Failed += result.Status == RunStatus.Failed ? 1 : 0;
        OutOfReach += result.Status == RunStatus.OutOfReach ? 1 : 0;
        Ab.Add(result.Ab.GapBudget);
        Ba.Add(result.Ba.GapBudget);
        if (result.LargerGap is double gap)
        {
            _gapSum += gap;
            _gapCount++;
            BeyondPromise += gap > PromisedGap ? 1 : 0;
            if (LargestGap is null || gap > LargestGap)
            {
                LargestGap = gap;
                LargestGapAt = result.Point;
            }
        }
    }
}

/// <summary>The mean of one direction's gap budgets, over the rows that have one.</summary>
internal sealed class MeanBudget
{
    private readonly double[] _sums = new double[GapBudget.PartNames.Count];

    public int Count { get; private set; }

    public void Add(GapBudget? budget)
    {
        if (budget is null)
        {
            return;
        }

        Count++;
        foreach ((int part, double bits) in budget.Parts().Index())
        {
            _sums[part] += bits;
        }
    }

    public double[] Parts() => [.. _sums.Select(sum => sum / Count)];
}
