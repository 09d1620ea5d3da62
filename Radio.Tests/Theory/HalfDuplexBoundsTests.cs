using Radio.Tests.Link.Planning;
using Radio.Theory;

namespace Radio.Tests.Theory;

public class HalfDuplexBoundsTests
{
    private const double Tolerance = 1e-9;

    private static readonly Gains[] Channels = [.. FlatLinks.Random(40, -5, 45)];

    // With C = log2(101) on every link, four phases give C/4, three C/3 and two C/2.
    [Fact]
    public void EqualLinksShareTheTimeEqually()
    {
        Gains gains = new(20, 20, 20, 20);
        RatePair[] rates =
            [Bounds.HalfDuplexRouting(gains), Bounds.HalfDuplexXor(gains), Bounds.HalfDuplexCutSet(gains)];
        Assert.Equal([1.66, 2.22, 3.33], rates.Select(pair => Math.Round(pair.Ab, 2)));
        Assert.All(rates, pair => Assert.Equal(pair.Ab, pair.Ba, Tolerance));

        // Decoding both: 2R = t·C(2g) and R = (1 - t)·C(g).
        double decoded = 1 / ((2 / Math.Log2(201)) + (1 / Math.Log2(101)));
        Assert.Equal(decoded, IdealRates.In(Duplex.Half).DecodeAndForward(gains).Ab, Tolerance);
    }

    [Fact]
    public void EachPairUsesUpAllTheTime() => Assert.All(Channels, gains =>
    {
        double[] c = [.. new[] { gains.G1, gains.G2, gains.G3, gains.G4 }.Select(snr => Math.Log2(1 + snr))];
        (double UpA, double UpB, double ToA, double ToB) Times(RatePair rates) =>
            (rates.Ab / c[0], rates.Ba / c[1], rates.Ba / c[2], rates.Ab / c[3]);

        var four = Times(Bounds.HalfDuplexRouting(gains));
        var three = Times(Bounds.HalfDuplexXor(gains));
        var two = Times(Bounds.HalfDuplexCutSet(gains));
        Assert.Equal(1, four.UpA + four.UpB + four.ToA + four.ToB, Tolerance);
        Assert.Equal(1, three.UpA + three.UpB + Math.Max(three.ToA, three.ToB), Tolerance);
        Assert.Equal(1, Math.Max(two.UpA, two.UpB) + Math.Max(two.ToA, two.ToB), Tolerance);
    });

    [Fact]
    public void TheCutSetPairIsTheNearestToBothDirectionsOwnBest() => Assert.All(Channels, gains =>
    {
        const int Shares = 20_000;
        RatePair At(double t) => new(
            Math.Min(t * Bounds.Capacity(gains.G1), (1 - t) * Bounds.Capacity(gains.G4)),
            Math.Min(t * Bounds.Capacity(gains.G2), (1 - t) * Bounds.Capacity(gains.G3)));
        RatePair[] pairs = [.. Enumerable.Range(0, Shares + 1).Select(share => At((double)share / Shares))];
        RatePair best = new(pairs.Max(pair => pair.Ab), pairs.Max(pair => pair.Ba));
        RatePair nearest = pairs.MinBy(pair => Math.Max(best.Ab - pair.Ab, best.Ba - pair.Ba));

        Assert.Equal(nearest.Ab, Bounds.HalfDuplexCutSet(gains).Ab, 0.003);
        Assert.Equal(nearest.Ba, Bounds.HalfDuplexCutSet(gains).Ba, 0.003);
    });

    // One way, the relay listens for a share t: R = t·C(g1 + g6) + (1 - t)·C(g6) = t·C(g6) + (1 - t)·C((h4 + h6)²).
    [Fact]
    public void ADirectLinkGivesTheHalfDuplexRelayChannelsBound()
    {
        Gains gains = new(20, 14, 9, 17, 3, 8);
        double direct = Bounds.Capacity(gains.G6);
        double listening = Bounds.Capacity(gains.G1 + gains.G6) - direct;
        double helping = Bounds.Capacity(Math.Pow(Math.Sqrt(gains.G4) + Math.Sqrt(gains.G6), 2)) - direct;
        double expected = direct + (listening * helping / (listening + helping));

        Assert.Equal(expected, HalfDuplexRegions.CutSet(gains).Border[^1].Ab, Tolerance);
    }

    [Theory]
    [InlineData("-100,-100,-100,-100")]
    [InlineData("100,-100,100,100,-100,100")]
    [InlineData("100,100,100,100,100,100")]
    public void ExtremeGainsStayUnderTheFullDuplexBound(string text)
    {
        var gains = Gains.Parse(text);
        RatePair full = Bounds.CutSet(gains);
        RatePair[] halves =
            [Bounds.HalfDuplexCutSet(gains), Bounds.HalfDuplexXor(gains), Bounds.HalfDuplexRouting(gains)];
        Assert.All(halves, half =>
        {
            Assert.InRange(half.Ab, 0, full.Ab + Tolerance);
            Assert.InRange(half.Ba, 0, full.Ba + Tolerance);
        });
    }
}
