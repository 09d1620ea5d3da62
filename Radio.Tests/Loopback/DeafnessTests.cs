using Radio.Dsp;
using Radio.Loopback;
using Radio.Theory;

namespace Radio.Tests.Loopback;

public class DeafnessTests
{
    private const int From = 90_000, Until = 110_000;
    private const double ToneCycles = 0.1;

    private static readonly Rig Link = new(new MediumSettings(new(20, 20, 20, 20)) { Duplex = Duplex.Half }, 130_000)
    {
        A = n => n is >= From and < Until ? Complex32.Phasor(n) * 0.5f : default,
        Relay = Rig.Tone(ToneCycles),
    };

    [Fact]
    public void AReceiverHearsOnlyOverwhelmingNoiseWhileItsStationSends()
    {
        Heard atA = Link.Run().A;

        Assert.Equal(Rig.Amplitude(20), atA.Tone(ToneCycles, From - 10_000, 10_000).Magnitude, 0.1);
        Assert.Equal(75, Decibels.FromPower(atA.Power(From, Until - From)), 0.5);
        Assert.Equal((From, Until + 63), (atA.Above(1e4)[0], atA.Above(1e4)[^1]));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public void AStationsOwnRadioGivesZerosInstead(int? ragged)
    {
        Heard atA = (Link with { Ragged = ragged, Open = (medium, station) => medium.Attach(station) }).Run().A;

        Assert.Equal(
            Enumerable.Range(From, Until - From + 192),
            atA.Samples.Index().Where(x => x.Item == default).Select(x => x.Index));
        Assert.Empty(atA.Above(1e4));
    }
}
