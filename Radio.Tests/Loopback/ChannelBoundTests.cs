using MathNet.Numerics;
using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Loopback;
using Radio.Loopback.Physics;
using Radio.Tests.Stations;
using Radio.Theory;

namespace Radio.Tests.Loopback;

public class ChannelBoundTests
{
    [Theory]
    [InlineData("30, 15, 20, 30")]
    [InlineData("30, 15, 20, 12, 9, 14")]
    public void OnAStillChannelItIsTheCutSetBound(string gains)
    {
        MediumSettings settings = RoomTroubleTests.Settings($"gains = [{gains}]");
        RatePair bound = new ChannelBound(settings, 0, 1).CutSet();
        Assert.Equal(Bounds.CutSet(settings.Gains).Ab, bound.Ab, 1e-6);
        Assert.Equal(Bounds.CutSet(settings.Gains).Ba, bound.Ba, 1e-6);
    }

    // The ergodic capacity of Rayleigh fading is exp(1/snr)·E1(1/snr) nats.
    [Fact]
    public void InRayleighFadingItIsTheErgodicCapacityOfTheWeakerHop()
    {
        static double Ergodic(double snr) =>
            Math.Exp(1 / snr) * SpecialFunctions.ExponentialIntegral(1 / snr, 1) / Math.Log(2);

        MediumSettings settings = RoomTroubleTests.Settings("gains = [25, 22, 28, 29]\nfading = 20");
        RatePair bound = new ChannelBound(settings, 0, 100).CutSet();
        Assert.Equal(Ergodic(Decibels.ToPower(25)), bound.Ab, 0.1);
        Assert.Equal(Ergodic(Decibels.ToPower(22)), bound.Ba, 0.1);
    }

    [Fact]
    public void ItFollowsTheFadesThatTheReceiverMet()
    {
        MediumSettings settings = RoomTroubleTests.Settings("gains = [60, 60, 90, 90]\nfading = 4");
        Heard relay = new Rig(settings, 400_000) { A = Rig.Tone(0) }.Run().Relay;
        double heard = relay.Samples[Rig.Settled..].Average(y => Math.Log2(1 + (y.Power / Numerology.UsedShare)));
        double startSeconds =
            new SeededRandom(settings.Seed, Draw.StartTime, (int)Station.Relay).NextBelow(40_000) / 2e6;
        var bound = new ChannelBound(settings, startSeconds + (Rig.Settled / 2e6), startSeconds + 0.2);
        Assert.Equal(heard, bound.CutSet().Ab, 0.01);
    }

    // Over all frequencies, the mean of log|1 + a·exp(jω)|² is zero for |a| < 1. The step then adds its share.
    [Fact]
    public void ItCountsEchoesAndSteps()
    {
        MediumSettings settings = RoomTroubleTests.Settings("""
            gains = [50, 50, 90, 90]
            [[loopback.path]]
            from = "a"
            to = "relay"
            echoes = [{ delay = 16, gain = -6 }]
            step_at = 3
            step = -10
            """);
        double expected = Math.Log2(1e5 / (1 + Decibels.ToPower(-6))) - (Math.Log2(10) / 4);
        Assert.Equal(expected, new ChannelBound(settings, 0, 4).CutSet().Ab, 0.02);
    }
}
