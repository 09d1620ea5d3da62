using System.Numerics;
using Radio.Dsp;
using Radio.Dsp.Interference;
using Radio.Loopback.Physics;
using static Radio.Tests.Dsp.Interference.ToneScene;

namespace Radio.Tests.Dsp.Interference;

/// <summary>Levels are in dB above the noise of the whole band, so that of one subcarrier is -24 dB.</summary>
public class ToneCancellerTests
{
    private const double SignalDb = 25;

    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 7)]
    [InlineData(true, 1)]
    [InlineData(true, 2)]
    public void ASignalWithRepeatingPilotsIsLeftExactlyAsItIs(bool idle, int seed) =>
        Assert.Equal(double.NegativeInfinity, new ToneScene(SignalDb, seed) { Idle = idle }.ResidueDb(4));

    [Theory]
    [InlineData(0, 131_000)]
    [InlineData(15, -7812.5)]
    [InlineData(50, 0)]
    [InlineData(10, -999_990)]
    public void ASteadyToneIsTakenDownToAboutOneSubcarriersNoise(double levelDb, double hertz)
    {
        ToneScene scene = new(SignalDb) { Tones = seconds => Tone(levelDb, hertz, seconds) };
        scene.ResidueDb(0.5);
        Assert.InRange(scene.ResidueDb(0.5), -60, -21);
        Assert.Equal(hertz, Assert.Single(scene.FrequenciesHz), 1.0);
    }

    [Fact]
    public void ALeakThatNoSingleLookShowsIsFoundInTheAverage()
    {
        ToneScene scene = new(SignalDb) { Tones = seconds => Tone(-8, 12_300, seconds) };
        scene.ResidueDb(3);
        Assert.InRange(scene.ResidueDb(0.5), -60, -20);
    }

    [Fact]
    public void SeveralTonesAreToldApartEvenWithinOneSubcarrier()
    {
        (double Db, double Hertz)[] tones = [(10, -400_000), (30, 1000), (0, 3000), (0, 3400)];
        ToneScene scene = new(SignalDb)
        {
            Tones = seconds => tones.Aggregate(Complex.Zero, (sum, tone) => sum + Tone(tone.Db, tone.Hertz, seconds)),
        };
        scene.ResidueDb(1);
        Assert.InRange(scene.ResidueDb(0.3), -60, -17);
        Assert.Equal(
            tones.Select(tone => tone.Hertz), scene.FrequenciesHz, (sent, found) => Math.Abs(sent - found) < 2);
    }

    [Theory]
    [InlineData(0, 2000, -16)]
    [InlineData(40, -500, -9)]
    public void ADriftingToneIsFollowed(double levelDb, double hertzPerSecond, double mostDb)
    {
        Complex Drifting(double seconds) => Tone(levelDb, 50_000 + (hertzPerSecond * seconds / 2), seconds);
        ToneScene scene = new(SignalDb) { Tones = Drifting };
        scene.ResidueDb(0.7);
        Assert.InRange(scene.ResidueDb(0.3), -60, mostDb);
        Assert.Equal(50_000 + hertzPerSecond, Assert.Single(scene.FrequenciesHz), 15.0);
    }

    // No filter can leave less than the signal within the Doppler spread: 25 dB + 10·log10(40 Hz / 1.6 MHz) = -21 dB.
    [Theory]
    [InlineData(0, -10)]
    [InlineData(40, -4)]
    public void AToneInRayleighFadingAt20HzIsFollowed(double levelDb, double mostDb)
    {
        Fading fading = new(20, ricianKDb: null, new SeededRandom(1, Draw.Path));
        Complex[] fades = [.. Enumerable.Range(0, 110_000).Select(step => fading.At(step * 1e-5))];
        Complex Faded(double seconds) => Tone(levelDb, 50_000, seconds) * fades[(int)(seconds * 1e5)];
        ToneScene scene = new(SignalDb) { Tones = Faded };
        scene.ResidueDb(0.4);
        Assert.InRange(scene.ResidueDb(0.6), -21, mostDb);
    }

    [Fact]
    public void AToneThatSwitchesIsFollowedAndOneThatHasGoneIsForgotten()
    {
        static Complex Switching(double seconds) => (int)(seconds / 0.13) % 2 == 0 ? Tone(15, 50_000, seconds) : 0;
        ToneScene scene = new(SignalDb) { Tones = Switching };
        scene.ResidueDb(0.2);
        Assert.InRange(scene.ResidueDb(0.8), -60, -8);

        scene.Tones = _ => 0;
        scene.ResidueDb(3);
        Assert.Empty(scene.Canceller.Tones);
    }

    // The tone turns by about half a cycle in each of these gaps.
    [Theory]
    [InlineData(true, false, -19)]
    [InlineData(false, true, -12)]
    [InlineData(false, false, -12)]
    public void AGapCostsLittleWhetherOrNotItIsKnown(bool counted, bool reported, double mostDb)
    {
        ToneScene scene = new(SignalDb) { Tones = seconds => Tone(15, 131_000, seconds) };
        scene.ResidueDb(0.5);
        scene.Lose(10 * Block, counted);
        scene.Lose(counted ? 0 : 9, counted);
        Assert.InRange(scene.ResidueDb(0.03, afterUnknownGap: reported), -60, mostDb);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(float.NaN)]
    public void LostOrBrokenSamplesTeachItNothing(float filler)
    {
        ToneScene scene = new(SignalDb) { Tones = seconds => Tone(15, 131_000, seconds) };
        scene.ResidueDb(199.5 * Block / SampleRateHz);
        Complex32[] block = [.. Enumerable.Repeat(new Complex32(filler, 0), Block)];
        scene.Canceller.Cancel(block, 200 * Block);
        Assert.All(block, sample => Assert.Equal(new Complex32(filler, 0), sample));

        scene.Lose(Block, counted: true);
        Assert.InRange(scene.ResidueDb(0.03), -60, -17);
    }
}
