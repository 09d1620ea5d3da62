using Radio.Link;
using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Schemes;
using Radio.Tests.Link.Planning;
using Radio.Theory;

namespace Radio.Tests.Link.Frames;

public class PhaseLayoutTests
{
    private static readonly FrameLayout Frame = new(AirInterface.Newest.In(Duplex.Half), inBand: true);

    [Theory]
    [InlineData(60, 0, 60, 0)]
    [InlineData(112, 0, 8, 0)]
    [InlineData(80, 8, 40, 0)]
    [InlineData(16, 8, 104, 96)]
    public void AGuardLiesBetweenAnyTwoTurns(int uplink, int uplinkOfA, int downlink, int downlinkToA)
    {
        Phases phases = new(new(uplink, uplinkOfA), new(downlink, downlinkToA));
        static IEnumerable<int> Rows(FrameLayout phase) => Enumerable.Range(phase.FirstDataRow, phase.DataSymbols);
        IEnumerable<int> Header(Station sender) =>
            Enumerable.Range(Frame.HeaderRow(sender), Frame.Header(sender).Symbols);
        IEnumerable<int> Downlink(Station listener) => Rows(Frame.Downlink(phases.Downlink, listener));
        IEnumerable<int> Uplink(Station sender) => Rows(Frame.Uplink(phases.Uplink, sender));

        int[] relay =
            [.. Header(Station.Relay), Frame.ForwardedTrainingRow, .. Downlink(Station.A).Union(Downlink(Station.B))];
        int[][] uplinks = uplinkOfA == 0 ? [[.. Uplink(Station.A)]] : [[.. Uplink(Station.A)], [.. Uplink(Station.B)]];
        int[][] turns = [relay, .. uplinks, [.. Header(Station.A)], [.. Header(Station.B)], [Frame.Symbols]];
        Assert.Equal(Enumerable.Range(0, 8 + downlink), relay);
        Assert.Equal(uplink, uplinks.Sum(turn => turn.Length));
        Assert.All(turns.Zip(turns.Skip(1)), pair => Assert.True(pair.Second[0] - pair.First[^1] >= 2));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(113, 0)]
    [InlineData(60, 7)]
    [InlineData(60, 70)]
    public void AHeaderWithPhasesThatNoFrameHoldsIsIgnored(int symbols, int symbolsOfA)
    {
        byte[] bytes = new byte[Frame.Format.NodeHeader.ShortBytes];
        new UplinkHeader { Airtime = new(symbols, symbolsOfA) }.Write(bytes, Frame.Air);
        Assert.Null(UplinkHeader.Read(bytes, Frame.Air));
    }

    // One hop is at the largest constellation's limit here, and cannot take a byte more than its rate.
    [Theory]
    [InlineData("19,17,21,41")]
    [InlineData("29,29,45,36")]
    [InlineData("36,23,39,35")]
    [InlineData("33,10,45,43")]
    public void AMessageNeverOutgrowsItsNextHop(string gains) =>
        Assert.NotNull(
            FlatLinks.Plan(FlatLinks.At(Gains.Parse(gains)) with { Layout = Frame }, SchemeChoice.Parse("routing")));

    [Fact]
    public void PlansSurviveTheAirAndAutoComesWithinItsPromiseOfTheBound()
    {
        double Gap(Gains gains, string scheme)
        {
            Measurements measured = FlatLinks.At(gains) with { Layout = Frame };
            LinkPlan plan = FlatLinks.Plan(measured, SchemeChoice.Parse(scheme));
            LinkPlan heard = PlanCodec.Read(1, PlanCodec.Write(plan, Frame), Frame);
            Assert.Equal(plan.Phases, heard.Phases);

            PlanSummary rates = heard.Summarise(Frame);
            RatePair bound = Bounds.HalfDuplexCutSet(gains);
            return Math.Max(bound.Ab - rates.PlannedRateAb, bound.Ba - rates.PlannedRateBa);
        }

        double[][] gaps =
            [.. FlatLinks.Random(12, 5, 35).Select(
                gains => new[] { Gap(gains, "auto"), Gap(gains, "xor"), Gap(gains, "routing") })];
        Assert.All(gaps, gap => Assert.True(gap[0] <= gap[1] + 0.03 && gap[1] <= gap[2] + 0.03, string.Join(' ', gap)));
        Assert.InRange(gaps.Average(gap => gap[0]), 0.2, 0.6);
    }
}
