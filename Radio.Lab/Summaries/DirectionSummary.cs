using Radio.Lab.Results;

namespace Radio.Lab.Summaries;

/// <summary>One direction over the repeats of a point.</summary>
internal sealed class DirectionSummary
{
    private readonly List<float> _rates = [];
    private Average _cutset;
    private Average _channelCutset;
    private Average _paperRate;

    public RepeatedRate Rate { get; } = new();

    public RepeatedRate NetRate { get; } = new();

    /// <summary>Each repeat's rate.</summary>
    public IReadOnlyList<float> Rates => _rates;

    public double? Cutset => _cutset.Value;

    public double? ChannelCutset => _channelCutset.Value;

    public double? PaperRate => _paperRate.Value;

    public double? Gap => Cutset - Rate.Mean;

    public long Blocks { get; private set; }

    public long BlockErrors { get; private set; }

    public void Add(DirectionResult direction)
    {
        Rate.Add(direction.Rate, direction.RateInterval);
        NetRate.Add(direction.NetRate, direction.NetRateInterval);
        if (direction.Rate is double rate)
        {
            _rates.Add((float)rate);
        }

        _cutset.Add(direction.Cutset);
        _channelCutset.Add(direction.ChannelCutset);
        _paperRate.Add(direction.PaperRate);
        Blocks += direction.Blocks ?? 0;
        BlockErrors += direction.BlockErrors ?? 0;
    }

    private struct Average
    {
        private double _sum;
        private int _count;

        public readonly double? Value => _count > 0 ? _sum / _count : null;

        public void Add(double? value)
        {
            _sum += value ?? 0;
            _count += value is null ? 0 : 1;
        }
    }
}
