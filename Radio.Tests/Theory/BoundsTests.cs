using System.Globalization;
using CsCheck;
using Radio.Hosting;
using Radio.Lab.Results;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Theory;

public class BoundsTests
{
    private const string Seed = "0N0XIzNsQ0O2";
    private const double Rounding = 1e-9;

    // Whole numbers often tie, which is where the cases meet.
    private static readonly Gen<double> Db = Gen.OneOf(Gen.Double[-15, 70], Gen.Int[-3, 14].Select(step => 5.0 * step));
    private static readonly Gen<Gains> FourGains =
        Gen.Select(Db, Db, Db, Db, (h1, h2, h3, h4) => new Gains(h1, h2, h3, h4));

    private static readonly Gen<Gains> SixGains =
        Gen.Select(FourGains, Db, Db, (gains, h5, h6) => gains with { H5Db = h5, H6Db = h6 });

    // From an implementation of the formulas that shares nothing with ours. These need no reference file.
    [Theory]
    [InlineData("20,15,30,20", "amplify", 6.65821, 5.02781, 5.45904, 4.85399, 6.65478, 4.99381)]
    [InlineData("30,15,20,30", "superposition-A", 9.96723, 5.02781, 8.0455, 4.03893, 9.96718, 4.98429)]
    [InlineData("15,28,30,15", "superposition-B", 5.02781, 9.30368, 3.5066, 6.8752, 4.98507, 9.30357)]
    [InlineData("35,20,15,25", "superposition-A", 8.30937, 5.02781, 5.94335, 3.50241, 8.30937, 5.02781)]
    [InlineData("0,0,0,0", "superposition-A", 1.0, 1.0, 0.32193, 0.32193, 0.58496, 0.58496)]
    [InlineData("-10,5,0,20", "amplify", 0.1375, 1.0, 0.1348, 0.40336, 0.0, 1.0)]
    [InlineData("60,30,31,60", "superposition-A", 19.93157, 9.96723, 17.56293, 8.59643, 19.93157, 9.96579)]
    [InlineData("42.2,27.4,40.0,0.7", "superposition-B", 1.12095, 9.10471, 0.38003, 7.74373, 1.12095, 9.10217)]
    public void FormulasGiveKnownRatesInEachCase(string gainsDb, string paperCase, params double[] rates)
    {
        var gains = Gains.Parse(gainsDb);
        Assert.Equal(paperCase, PaperCases.Name(gains));
        AssertRates(gains, rates);
    }

    [SkippableFact]
    public void FormulasMatchTheReference()
    {
        string[] lines = File.ReadAllLines(SharedFiles.Require("reference/rates.csv"));
        Assert.True(lines.Length > 50);
        foreach (string[] cells in lines.Skip(1).Select(line => line.Split(',')))
        {
            var gains = Gains.Parse(string.Join(',', cells[..4]));
            Assert.Equal(cells[4], PaperCases.Name(gains));
            AssertRates(gains, [.. cells[5..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))]);
        }
    }

    [Fact]
    public void ThePaperIsWithinThreeBitsAndAmplifyingWithinLogThree() => ForAll(FourGains, 100_000, gains =>
    {
        var scheme = PaperScheme.For(gains);
        AssertGapsWithin(Bounds.CutSet(gains), scheme.Rates, scheme.Case == PaperCase.Amplify ? Math.Log2(3) : 3);
    });

    [Fact]
    public void LatticesAreWithinOneBitAndNoSchemeBeatsTheBound() => ForAll(SixGains, 20_000, six =>
    {
        Gains four = six with { H5Db = null, H6Db = null };
        AssertGapsWithin(Bounds.CutSet(four), Bounds.Lattice(four), 1);
        RatePair[] others = [Bounds.AmplifyAndForward(four), Bounds.DecodeAndForward(four), Bounds.Routing(four)];
        foreach (RatePair rates in others)
        {
            AssertGapsWithin(Bounds.CutSet(four), rates, double.MaxValue);
        }

        AssertGapsWithin(Bounds.CutSet(six), Bounds.Direct(six), double.MaxValue);
        AssertGapsWithin(Bounds.CutSet(six), Bounds.Paper(six), double.MaxValue);
    });

    [Fact]
    public void BackingOffKeepsTheBoundAndEqualsADownlinkToItsUplink() => ForAll(FourGains, 20_000, gains =>
    {
        var scheme = PaperScheme.For(gains);
        Gains after = scheme.BackedOff;
        AssertGapsWithin(Bounds.CutSet(gains), Bounds.CutSet(after), 0);
        Assert.Equal(0, Math.Min(after.H4Db - after.H1Db, after.H3Db - after.H2Db), Rounding);
        Assert.Equal(1, scheme.PowerA * gains.G1 / after.G1, Rounding);
        Assert.Equal(1, scheme.PowerB * gains.G2 / after.G2, Rounding);
        Assert.Equal(1, scheme.PowerRelay * gains.G3 / after.G3, Rounding);
        Assert.All([scheme.PowerA, scheme.PowerB, scheme.PowerRelay], share => Assert.InRange(share, 0, 1));
        Assert.All([scheme.AlphaA, scheme.AlphaB, scheme.AlphaRelay], share => Assert.InRange(share, 0, 1));
    });

    [Fact]
    public void SplitsAreThePapers()
    {
        var a = PaperScheme.For(new Gains(30, 10, 20, 30));
        Assert.Equal((PaperCase.SuperpositionA, 0), (a.Case, a.AlphaB));
        Assert.Equal(0.99, a.AlphaA, Rounding);
        Assert.Equal(0.99 / 21, a.AlphaRelay, Rounding);

        var b = PaperScheme.For(new Gains(10, 20, 30, 10));
        Assert.Equal((PaperCase.SuperpositionB, 0), (b.Case, b.AlphaA));
        Assert.Equal(0.9, b.AlphaB, Rounding);
        Assert.Equal(0.9 * 100 / (1000 * 21), b.AlphaRelay, Rounding);
    }

    [Fact]
    public void DirectLinkBoundMatchesASearchOverRho() => ForAll(SixGains, 3000, gains =>
    {
        static double Search(double uplink, double downlink, double direct)
        {
            double AroundSender(double rho) => (1 - (rho * rho)) * (direct + uplink);
            double AroundReceiver(double rho) => direct + downlink + (2 * rho * Math.Sqrt(direct * downlink));
            double Cut(double rho) => Math.Min(AroundSender(rho), AroundReceiver(rho));

            double low = 0, high = 1;
            for (int step = 0; step < 100; step++)
            {
                double left = low + ((high - low) / 3), right = high - ((high - low) / 3);
                (low, high) = Cut(left) < Cut(right) ? (left, high) : (low, right);
            }

            return Math.Log2(1 + Cut(low));
        }

        Assert.Equal(Search(gains.G1, gains.G4, gains.G6), Bounds.CutSet(gains).Ab, 1e-5);
        Assert.Equal(Search(gains.G2, gains.G3, gains.G5), Bounds.CutSet(gains).Ba, 1e-5);
    });

    [Fact]
    public void AWeakDirectLinkCanLeaveTheRelaySchemeMoreThanFourBitsShort()
    {
        Gains gains = new(58, 23, 18, 46, -8, 45.9);
        Assert.Equal(4.4, Bounds.CutSet(gains).Ab - Bounds.Paper(gains).Ab, 0.05);
    }

    [Fact]
    public void ThePaperLeavesTheRelayOutOnlyWhereBothDirectLinksAreStronger()
    {
        Assert.Equal(new RatePair(Math.Log2(1001), Math.Log2(101)), Bounds.Paper(new Gains(10, 10, 10, 10, 20, 30)));
        Assert.Equal(Bounds.Paper(new Gains(10, 10, 10, 10)), Bounds.Paper(new Gains(10, 10, 10, 10, 0, 30)));
    }

    [Fact]
    public void OtherSchemesMatchValuesWorkedByHand()
    {
        Gains gains = new(20, 10, 20, 30);
        Assert.Equal(Math.Log2(1 + (100.0 * 1000 / 1111)), Bounds.AmplifyAndForward(gains).Ab, Rounding);
        Assert.Equal(Math.Log2(1 + (10.0 * 100 / 211)), Bounds.AmplifyAndForward(gains).Ba, Rounding);
        Assert.Equal(Math.Log2(11) / 4, Bounds.Routing(gains).Ba, Rounding);
        RatePair decode = Bounds.DecodeAndForward(gains);
        Assert.Equal(Math.Log2(111), decode.Ab + decode.Ba, Rounding);
        Assert.Equal(Math.Log2(101) - decode.Ab, Math.Log2(11) - decode.Ba, Rounding);
        Assert.Equal(new RatePair(1, 1), Bounds.DecodeAndForward(new Gains(30, 30, 0, 0)));
    }

    // CsCheck seeds only its first sample, so each case is drawn from one generator of our own.
    private static void ForAll(Gen<Gains> channels, int count, Action<Gains> check)
    {
        var random = PCG.Parse(Seed);
        for (int i = 0; i < count; i++)
        {
            Gains gains = channels.Generate(random, null, out _);
            if (Record.Exception(() => check(gains)) is Exception failure)
            {
                Assert.Fail($"At {gains}: {failure.Message}");
            }
        }
    }

    /// <summary>Expects the cut-set, the paper's and the lattice rates, each from A to B and from B to A.</summary>
    private static void AssertRates(Gains gains, double[] expected)
    {
        RatePair[] pairs = [Bounds.CutSet(gains), Bounds.Paper(gains), Bounds.Lattice(gains)];
        double[] rates = [.. pairs.SelectMany(pair => new[] { pair.Ab, pair.Ba })];
        Assert.All(rates, (rate, i) => Assert.Equal(expected[i], rate, 1e-5));
    }

    private static void AssertGapsWithin(RatePair bound, RatePair rates, double most)
    {
        Assert.InRange(bound.Ab - rates.Ab, -Rounding, most + Rounding);
        Assert.InRange(bound.Ba - rates.Ba, -Rounding, most + Rounding);
        Assert.InRange(Math.Min(rates.Ab, rates.Ba), -Rounding, double.MaxValue);
    }
}
