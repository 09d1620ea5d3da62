using Radio.Devices;
using Radio.Dsp;
using Radio.Hosting.Gain;

namespace Radio.Tests.Hosting.Gain;

public class GainSearchTests
{
    private const double LimitDb = 60;

    private readonly GainSearch _search = new(new GainLimits(0, LimitDb));
    private readonly List<double> _tried = [];

    /// <summary>
    /// With distortion at -D dBc the slope of the SNR is one half where the noise alone would give D.
    /// </summary>
    [Theory]
    [InlineData(0, 35, 0)]
    [InlineData(20, 30, 0)]
    [InlineData(7, 25, 0)]
    [InlineData(10, 30, 30)]
    [InlineData(-50, 35, 0)]
    public void SettlesWithinAStepOfTheKnee(double lossDb, double distortionDb, int trialsAlone)
    {
        Run(trialsAlone, _ => new TrialOutcome(HeardByAll: false));
        Run(30, gainDb => Over(gainDb - lossDb, distortionDb));

        Assert.Equal(GainVerdict.MoreDoesNotHelp, _search.Verdict);
        Assert.Equal(Math.Max(0, lossDb + distortionDb), _search.GainDb, tolerance: 3);
    }

    [Theory]
    [InlineData(35)]
    [InlineData(55)]
    public void StartsAtTheLowestAndStopsAtTheLimit(double lossDb)
    {
        Run(30, gainDb => Over(gainDb - lossDb, distortionDb: 45));

        Assert.Equal((0, LimitDb), (_tried[0], _tried.Max()));
        Assert.Equal((LimitDb, GainVerdict.AtTheLimit), (_search.GainDb, _search.Verdict));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void StaysJustBelowTheGainThatClips(int trialsAlone)
    {
        Run(trialsAlone, _ => new TrialOutcome(HeardByAll: false));
        Run(30, gainDb => Over(gainDb, distortionDb: 60) with { Clipping = gainDb > 31 });

        Assert.Equal(GainVerdict.MoreWouldClip, _search.Verdict);
        Assert.InRange(_search.GainDb, 28, 31);
        Assert.InRange(_tried.Skip(trialsAlone).Count(gainDb => gainDb > 31), 1, 6);
    }

    [Fact]
    public void ALinkThatClipsAtEveryGainStillComesUp()
    {
        Run(5, _ => new TrialOutcome(true, 8, Loaded: true, Clipping: true));

        Assert.Equal((0, GainVerdict.ClipsAtTheLowest), (_search.GainDb, _search.Verdict));
    }

    [Fact]
    public void WaitsForTrafficBeforeItJudgesDistortion()
    {
        Run(30, gainDb => Over(gainDb - 10, distortionDb: 60) with { Loaded = false });

        Assert.Null(_search.Verdict);
        Assert.InRange(_search.GainDb, 25, 30);
    }

    [Fact]
    public void KeepsItsGainThroughASlipButSearchesAgainBehindANewAttenuator()
    {
        Run(30, gainDb => Over(gainDb + 20, distortionDb: 30));
        double foundDb = _search.GainDb;
        Run(4, _ => new TrialOutcome(HeardByAll: false));
        Assert.Equal(foundDb, _search.GainDb);

        Run(40, gainDb => Over(gainDb - 20, distortionDb: 30));
        Assert.Equal(50, _search.GainDb, tolerance: 3);
    }

    [Fact]
    public void TheWorstListenerCounts()
    {
        TrialTally tally = new(listeners: 2);
        tally.Add(0, 30, loaded: true, clipping: true);
        Assert.Equal(new TrialOutcome(HeardByAll: false, null, Loaded: false, Clipping: true), tally.Take());

        tally.Add(0, 30, loaded: true, clipping: false);
        tally.Add(1, 11, loaded: false, clipping: false);
        tally.Add(1, 13, loaded: true, clipping: false);
        Assert.Equal(new TrialOutcome(HeardByAll: true, 12), tally.Take());
    }

    private static TrialOutcome Over(double overNoiseDb, double distortionDb)
    {
        double snrDb = -Decibels.FromPower(Decibels.ToPower(-overNoiseDb) + Decibels.ToPower(-distortionDb));
        return snrDb < -2 ? new TrialOutcome(HeardByAll: false) : new TrialOutcome(true, snrDb, Loaded: true);
    }

    private void Run(int trials, Func<double, TrialOutcome> link)
    {
        for (int trial = 0; trial < trials; trial++)
        {
            _tried.Add(_search.GainDb);
            _search.Judge(link(_search.GainDb));
        }
    }
}
