using Radio.Devices;
using Radio.Lab.Exchanges;
using Radio.Lab.Sweeps;
using Radio.Lab.Sweeps.Points;
using Radio.Schemes;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Lab.Sweeps;

public class SweepPlanTests
{
    [Theory]
    [InlineData("-10:10:10", new double[] { -10, 0, 10 })]
    [InlineData("0:0.3:0.1", new[] { 0, 0.1, 0.2, 0.3 })]
    [InlineData("10:1:-4", new double[] { 10, 6, 2 })]
    [InlineData("0,10:20:5,-1", new double[] { 0, 10, 15, 20, -1 })]
    [InlineData("-3.5", new[] { -3.5 })]
    public void RangesIncludeBothEndsExactly(string text, double[] values) => Assert.Equal(values, Range(text).Values);

    [Theory]
    [InlineData("")]
    [InlineData("NaN")]
    [InlineData("1,,2")]
    [InlineData("0:3:7.5:1")]
    [InlineData("0:10")]
    [InlineData("0:10:0")]
    [InlineData("10:0:5")]
    [InlineData("0:101:1")]
    [InlineData("0:100:1e-27")]
    [InlineData("0:100:0.0001")]
    public void BadRangesAreRefused(string text) =>
        Assert.StartsWith("--h1", Assert.Throws<BadInputException>(() => Range(text)).Message);

    [Theory]
    [InlineData("0:5:40", "0:40:5")]
    [InlineData("40:-5:0", "40:0:-5")]
    [InlineData("-10:5:10", "-10:10:5")]
    [InlineData("0:3:10", "0:10:3")]
    public void MatlabsOrderIsRefusedWithTheRightSpelling(string text, string right) =>
        Assert.Contains($"Write {right},", Assert.Throws<BadInputException>(() => Range(text)).Message);

    [Fact]
    public void RepeatedRowsAreIndependentTrialsAndColumnsAreObeyed()
    {
        using ScratchFolder folder = new();
        File.WriteAllText(
            folder["p.csv"],
            "h1,h2,h3,h4,Scheme,weight,seed\n9,9,9,9\n9,9,9,9\n9,9,9,9,Decode,0.25\n9,9,9,9,paper,,77.0\n");
        using PointSet points = PointsFile.Load(folder["p.csv"], Assert.Fail);
        SweepPlan plan = new(points) { Repeats = 2 };
        ExchangeSettings[] rows = [.. plan.Jobs().Select(job => job.Settings)];
        Assert.Equal(rows.Length, plan.ToManifest().Rows);
        Assert.Equal(
            ["auto", "auto", "auto", "auto", "decode", "decode", "paper", "paper"],
            rows.Select(row => row.Scheme.Name));
        Assert.Equal([null, 0.25, null], [rows[0].Weight, rows[4].Weight, rows[6].Weight]);

        // Schemes meet the same noise.
        long[] seeds = [.. rows.Select(row => row.Medium.Seed)];
        Assert.Equal(seeds[..2], seeds[4..6]);
        Assert.Equal((6, 77), (seeds.Distinct().Count(), seeds[6]));
    }

    [Fact]
    public void ABenchIsKnownByItsSettings()
    {
        using ScratchFolder folder = new();
        SweepManifest ManifestOf(string name, string text)
        {
            File.WriteAllText(folder[name], text);
            return new SweepPlan(PointSet.EqualGains(Range("5"))) { Bench = Bench.Load(folder[name]) }.ToManifest();
        }

        SweepManifest first = ManifestOf("one.toml", "[air]\nsample_rate = 1e6\n");
        Assert.Null(first.DifferenceFrom(ManifestOf("two.toml", "# Renamed\n[air]\n  sample_rate=1e6\n")));
        Assert.Contains("profile", first.DifferenceFrom(ManifestOf("one.toml", "[air]\nsample_rate = 4e6\n")));
    }

    [Fact]
    public void OverAMillionRowsAreRefusedWithoutListingThem()
    {
        ValueRange huge = Range("0:99:0.0001");
        Assert.Throws<BadInputException>(() => PointSet.Grid(huge, huge, huge, huge));
        Assert.Throws<BadInputException>(
            new SweepPlan(PointSet.EqualGains(huge)) { Schemes = [SchemeChoice.Auto, SchemeChoice.Paper] }.ToManifest);
    }

    [Fact]
    public void DirectNeedsADirectLink()
    {
        Assert.Throws<BadInputException>(
            new SweepPlan(PointSet.EqualGains(Range("5"))) { Schemes = [SchemeChoice.Parse("direct")] }.ToManifest);
        SweepPlan plan = new(PointSet.EqualGains(Range("5")).WithDirectLinks(Range("1"), Range("2:3:1")))
        {
            Schemes = [SchemeChoice.Parse("direct")],
        };
        Assert.Equal(2, plan.ToManifest().Rows);
        Assert.Equal(
            [new Gains(5, 5, 5, 5, 1, 2), new Gains(5, 5, 5, 5, 1, 3)],
            plan.Jobs().Select(job => job.Settings.Medium.Gains));
    }

    [Fact]
    public void ASeedDependsOnlyOnTheSweepsSeedAndTheGains()
    {
        static long[] Seeds(string snr, long seed) => [.. new SweepPlan(
            PointSet.EqualGains(Range(snr))) { Seed = seed }.Jobs().Select(job => job.Settings.Medium.Seed)];
        Assert.Equal(Seeds("0:20:10", 1)[2], Seeds("20", 1)[0]);
        Assert.Equal(6, Seeds("0:20:10", 1).Concat(Seeds("0:20:10", 2)).Distinct().Count());
    }

    [Fact]
    public void RandomPointsFillTheirRange()
    {
        Gains[] points = [.. PointSet.Random(2000, 5, 35, seed: 1).Points.Select(point => point.Gains)];
        double[] all = [.. points.SelectMany(gains => new[] { gains.H1Db, gains.H2Db, gains.H3Db, gains.H4Db })];
        Assert.InRange(all.Min(), 5, 5.1);
        Assert.InRange(all.Max(), 34.9, 35);
        Assert.Equal(30 * 30 / 6.0, points.Average(gains => Math.Pow(gains.H1Db - gains.H4Db, 2)), 15.0);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void ShardsCoverEachRowOnceWhetherCountedFromZeroOrOne(int first)
    {
        SweepPlan plan = new(PointSet.PaperFigure()) { Weights = ValueRange.ParseWeights("0:1:1", "--weight") };
        SweepPlan[] shards =
            [.. Enumerable.Range(first, 5).Select(number => plan with { Shard = Shard.Parse($"{number}/5") })];
        Assert.Equal(
            Enumerable.Range(0, 242), shards.SelectMany(shard => shard.Jobs()).Select(job => job.Index).Order());
        Assert.All(shards, shard => Assert.Equal(shard.Jobs().Count(), shard.Shard.RowsOf(242)));
    }

    private static ValueRange Range(string text) => ValueRange.ParseGains(text, "--h1");
}
