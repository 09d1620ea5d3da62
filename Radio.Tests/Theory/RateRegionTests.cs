using Radio.Theory;

namespace Radio.Tests.Theory;

public class RateRegionTests
{
    private static readonly Gains Unequal = new(30, 15, 20, 30);

    [Fact]
    public void TimeSharingGivesTheConvexHull()
    {
        RateRegion region = new([new(1, 3), new(1.5, 1.5), new(3, 1), new(0.5, 0.5)]);
        Assert.Equal([new RatePair(0, 3), new(1, 3), new(3, 1), new(3, 0)], region.Border);
        Assert.Equal(new RatePair(2.5, 1.5), region.NearestTo(new RatePair(4, 3)));
        Assert.Equal(new RatePair(3, 1), region.NearestTo(new RatePair(9, 3)));
    }

    // With the other node silent, amplify-and-forward has the SNR g·h / (1 + g + h) of its own two hops.
    [Fact]
    public void PowerControlTakesAmplifyToItsOneWayRates()
    {
        IReadOnlyList<RatePair> border = RateRegion.AmplifyAndForward(Unequal).Border;
        Assert.Equal(Math.Log2(1 + (Unequal.G2 * 100 / (101 + Unequal.G2))), border[0].Ba, 1e-3);
        Assert.Equal(Math.Log2(1 + (1e6 / 2001)), border[^1].Ab, 1e-3);
        Assert.True(border[0].Ba > Bounds.AmplifyAndForward(Unequal).Ba + 2);
    }

    [Fact]
    public void EveryRegionLiesWithinTheBoundAndDecodeAgreesWithItsClosedForm()
    {
        Random random = new(1);
        double Db() => -5 + (45 * random.NextDouble());
        Func<Gains, RateRegion>[] regions =
        [
            RateRegion.AmplifyAndForward, RateRegion.Lattice, RateRegion.Paper,
            RateRegion.DecodeAndForward, RateRegion.Routing,
        ];
        for (int trial = 0; trial < 50; trial++)
        {
            Gains gains = new(Db(), Db(), Db(), Db());
            RatePair bound = Bounds.CutSet(gains);
            Assert.All(
                regions.SelectMany(region => region(gains).Border),
                pair => Assert.True(pair.Ab <= bound.Ab + 1e-9 && pair.Ba <= bound.Ba + 1e-9));
            RatePair nearest = RateRegion.DecodeAndForward(gains).NearestTo(bound);
            Assert.Equal(Bounds.DecodeAndForward(gains).Ab, nearest.Ab, 1e-9);
            Assert.Equal(Bounds.DecodeAndForward(gains).Ba, nearest.Ba, 1e-9);
        }
    }
}
