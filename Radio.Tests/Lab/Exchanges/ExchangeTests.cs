using Radio.Devices;
using Radio.Hosting.Payloads;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Tests.Lab.Exchanges;

public class ExchangeTests
{
    private static readonly ExchangeSettings Short = new(new Gains(20, 10, 30, 20), seed: 3)
    {
        Scheme = SchemeChoice.Parse("amplify"),
        Seconds = 0.05,
        ParallelDecoding = false,
    };

    [Fact]
    public void OneSeedGivesOneResultWithEachDirectionInItsPlace()
    {
        RunResult result = Exchange.Run(Short);
        Assert.Equal((RunStatus.Ok, "amplify"), (result.Status, result.Scheme));
        Assert.InRange(result.Ba.Rate.Value, 0.5, result.Ba.Cutset.Value);
        Assert.InRange(result.Ab.Rate.Value, result.Ba.Rate.Value, result.Ab.Cutset.Value);
        Assert.Equal(result, Exchange.Run(Short) with { WallSeconds = result.WallSeconds });
    }

    [Fact]
    public void NoLinkIsAResultThatSaysSo()
    {
        RunResult result = Exchange.Run(new ExchangeSettings(new Gains(20, 20, -40, -40)) { GiveUpSeconds = 0.1 });
        Assert.Equal((RunStatus.NoLink, 0, result.Ab.Cutset), (result.Status, result.Ab.Rate, result.Ab.Gap));
        Assert.Contains("h3", result.Failure);
    }

    [Fact]
    public void AFailureInOneStationStopsAllAndIsThrown()
    {
        ExchangeSettings wrongSeed = Short with
        {
            Seconds = 1000,
            B = new NodeHooks(Sink: new TestTrafficSink(4, Station.B)),
        };
        Assert.Contains("node B received", Assert.Throws<RunFailedException>(() => Exchange.Run(wrongSeed)).Message);
        Assert.Throws<BadInputException>(() => Exchange.Run(Short with { Scheme = SchemeChoice.Parse("direct") }));
    }

    [Fact]
    public void CancellingStopsAll() =>
        Assert.Throws<OperationCanceledException>(
            () => Exchange.Run(Short with { Seconds = 1000 }, new CancellationToken(canceled: true)));
}
