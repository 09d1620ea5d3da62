using MathNet.Numerics.Statistics;
using Radio.Dsp;
using Radio.Theory;

namespace Radio.Relay.Sweeps;

/// <summary>
/// The mean of a series of gain estimates, taken over powers as the paper's gains are, and their spread.
/// </summary>
internal sealed class GainAverage
{
    private readonly RunningStatistics[] _powers = [.. Enumerable.Range(0, 6).Select(_ => new RunningStatistics())];

    public long Count => _powers[0].Count;

    public Gains Mean => new(Db(0)!.Value, Db(1)!.Value, Db(2)!.Value, Db(3)!.Value, Db(4), Db(5));

    /// <summary>The standard deviation of the least steady of h1 to h4, for small ones.</summary>
    public double LargestDeviationDb =>
        _powers[..4].Max(power => Decibels.FromPower(1 + (power.StandardDeviation / power.Mean)));

    public void Add(Gains gains)
    {
        ReadOnlySpan<double> powers = [gains.G1, gains.G2, gains.G3, gains.G4, gains.G5, gains.G6];
        for (int link = 0; link < (gains.HasDirectLink ? 6 : 4); link++)
        {
            _powers[link].Push(powers[link]);
        }
    }

    private double? Db(int link) =>
        _powers[link].Count > 0 ? Math.Round(Decibels.FromPower(_powers[link].Mean), 2) : null;
}
