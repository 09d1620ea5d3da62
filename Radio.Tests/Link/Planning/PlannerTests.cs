using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Schemes;
using Radio.Schemes.Amplify;
using Radio.Schemes.Compute;
using Radio.Schemes.Decode;
using Radio.Schemes.Superposition;
using Radio.Theory;

namespace Radio.Tests.Link.Planning;

public class PlannerTests
{
    [Theory]
    [InlineData("20,15,30,20")]
    [InlineData("30,15,20,30")]
    [InlineData("15,28,30,15")]
    [InlineData("35,20,15,25")]
    [InlineData("12.5,37.1,38.5,29.4")]
    public void WithIdealCodesThePapersPlanHasThePapersRates(string text)
    {
        Gains gains = Gains.Parse(text);
        LinkPlan plan = FlatLinks.Plan(FlatLinks.At(gains), SchemeChoice.Paper);
        Assert.Equal(Bounds.Paper(gains).Ab, plan.Predictions.A.IdealScheme, 1e-3);
        Assert.Equal(Bounds.Paper(gains).Ba, plan.Predictions.B.IdealScheme, 1e-3);
    }

    [Theory]
    [InlineData("20.1,19.9,19.9,20.1")]
    [InlineData("19.9,20.1,20.0,19.9")]
    public void MeasurementNoiseDoesNotChangeThePapersCaseAtEqualGains(string text) =>
        Assert.Equal("amplify", FlatLinks.Plan(FlatLinks.At(Gains.Parse(text)), SchemeChoice.Paper).Scheme.Name);

    [Fact]
    public void AutoIsWithinThreeBitsStarvesNobodyAndMatchesEverySchemeByHand() => Assert.All(FlatLinks.Random(60, 5, 35), gains =>
    {
        Measurements measured = FlatLinks.At(gains);
        Objective objective = new(measured, null);
        (PerNode<double> rates, RatePair bound) =
            (FlatLinks.Plan(measured, SchemeChoice.Auto).Rates(), Bounds.CutSet(gains));
        Assert.InRange(rates.A, Math.Max(bound.Ab / 4, bound.Ab - 2.7), bound.Ab);
        Assert.InRange(rates.B, Math.Max(bound.Ba / 4, bound.Ba - 2.7), bound.Ba);
        foreach (SchemeChoice choice in SchemeChoice.All.Where(each => each.Obstacle(false, Duplex.Full) is null))
        {
            Assert.InRange(
                objective.Score(FlatLinks.Plan(measured, choice).Rates()),
                double.MinValue,
                objective.Score(rates) + 0.05);
        }
    });

    [Fact]
    public void EveryPlanSurvivesTheAirAndKeepsToFullPower() => Assert.All(FlatLinks.Random(25, 0, 60), gains =>
    {
        foreach (SchemeChoice choice in SchemeChoice.All)
        {
            if (FlatLinks.Plan(FlatLinks.At(gains), choice) is LinkPlan plan)
            {
                LinkPlan heard = PlanCodec.Read(1, PlanCodec.Write(plan, FlatLinks.TwoBands), FlatLinks.TwoBands);
                Assert.NotNull(heard);
                Assert.Equal(plan.Rates(), heard.Rates());
                BroadcastPlan downlink = heard.Parameters switch
                {
                    ComputePlan compute => compute.Downlink,
                    DecodePlan decode => decode.Downlink,
                    SuperpositionPlan superposition => superposition.Downlink,
                    _ => default,
                };
                float amplified = (heard.Parameters as AmplifyPlan)?.RelayPower ?? 0;
                Assert.InRange(downlink.StrongLayer.Power + downlink.WeakLayer.Power + amplified, 0, 1.002);
                foreach (Station node in Radio.Theory.Stations.Nodes)
                {
                    double energy = heard.Parameters is ComputePlan grid ? grid.Lattice.Energy(grid.Side(node)) : 1;
                    Assert.InRange(heard.Nodes[node].Upper.Power + (heard.Nodes[node].Lower.Power * energy), 0, 1.002);
                }
            }
        }
    });

    [Fact]
    public void UnsteadyPhasesRuleComputeOut()
    {
        Gains gains = new(25, 25, 25, 25);
        Assert.Equal("compute", FlatLinks.Plan(FlatLinks.At(gains, misalignment: 1e-4), SchemeChoice.Auto).Scheme.Name);
        Assert.Equal("amplify", FlatLinks.Plan(FlatLinks.At(gains, misalignment: 0.01), SchemeChoice.Auto).Scheme.Name);
    }

    [Fact]
    public void WeightTradesOneDirectionForTheOther()
    {
        Measurements measured = FlatLinks.At(new(30, 15, 20, 30));
        (PerNode<double> forA, PerNode<double> forB) = (FlatLinks.Plan(measured, SchemeChoice.Auto, 1).Rates(), FlatLinks.Plan(measured, SchemeChoice.Auto, 0).Rates());
        Assert.InRange(forA.A, Math.Log2(1001) - 1.1, Math.Log2(1001));
        Assert.InRange(forB.B, Math.Log2(32.6) - 0.85, Math.Log2(32.6));
        Assert.True(forA.A > forB.A && forB.B > forA.B);
    }
}
