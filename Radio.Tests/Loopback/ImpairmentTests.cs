using System.Numerics;
using MathNet.Numerics.Statistics;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Hosting.Files;
using Radio.Loopback;
using Radio.Loopback.Physics;
using Radio.Tests.Stations;
using Radio.Theory;
using static MathNet.Numerics.SpecialFunctions;

namespace Radio.Tests.Loopback;

/// <summary>Each impairment alone, on the path from A to the relay, against its closed form.</summary>
public class ImpairmentTests
{
    private const int Start = 42_000, Count = 32_768;

    private static readonly double Loud = Rig.Amplitude(90);
    private static readonly LoopbackPath Uplink = new(Station.A, Station.Relay);

    [Theory]
    [InlineData(20, 0, -5, 0)]
    [InlineData(0, 30, 0, -20)]
    [InlineData(-18, 10, 4, 25)]
    public void CarrierAndClockErrorsMoveATone(double txCarrier, double txClock, double rxCarrier, double rxClock)
    {
        const double Sent = 0.4;
        LoopbackBoard tx = new() { CarrierPpm = txCarrier, ClockPpm = txClock };
        LoopbackBoard rx = new() { CarrierPpm = rxCarrier, ClockPpm = rxClock };
        Heard heard = AtRelay(Rig.Tone(Sent), tx, rx);

        double carrierOffset = 915 * (txCarrier - rxCarrier) / 2e6;
        double expected = ((Sent * (1 + (txClock * 1e-6))) + carrierOffset) / (1 + (rxClock * 1e-6));
        Assert.InRange(ErrorDb(heard, expected, Loud), -200, -57);
    }

    [Fact]
    public void TheDownlinkHasItsOwnCarrier()
    {
        var bench = new LoopbackBench { Relay = new(new() { CarrierPpm = 10 }) };
        Heard a = new Rig(new(Rig.Loud) { Bench = bench }, Start + Count) { Relay = Rig.Tone(0) }.Run().A;
        Assert.InRange(ErrorDb(a, 24_500 / 2e6, Loud), -200, -80);
    }

    [Theory]
    [InlineData(0.40625, 0.5)]
    [InlineData(-0.40625, 700.27)]
    [InlineData(0.125, 2.999)]
    [InlineData(-0.25, 3)]
    public void DelayAndEchoesGiveTheirFrequencyResponse(double f, double delay)
    {
        LoopbackPath path = Uplink with { DelaySamples = delay, Echoes = [new(2, -6, 110), new(5.5, -20, 300)] };
        Complex plain = AtRelay(Rig.Tone(f)).Tone(f, Start, Count);
        Complex measured = AtRelay(Rig.Tone(f), path: path).Tone(f, Start, Count) / plain;

        Complex Arrival(double samples, double db, double degrees) =>
            Complex.FromPolarCoordinates(Math.Pow(10, db / 20), degrees * Math.PI / 180)
            * Complex.FromPolarCoordinates(1, -Math.Tau * f * (delay + samples));
        Complex sum = Arrival(0, 0, 0) + Arrival(2, -6, 110) + Arrival(5.5, -20, 300);
        Complex expected = sum / Math.Sqrt(1 + Math.Pow(10, -0.6) + 0.01);
        Assert.InRange((measured - expected).Magnitude, 0, 1e-3);
    }

    [Fact]
    public void ImagesMirrorATone()
    {
        Heard byReceiver = AtRelay(Rig.Tone(0.125), rx: new() { ImageDb = -35 });
        Heard bySender = AtRelay(Rig.Tone(0.125), tx: new() { TxImageDb = -35 });
        foreach (Heard heard in new[] { byReceiver, bySender })
        {
            Assert.Equal(1, heard.Tone(0.125, Start, Count).Magnitude / Loud, 1e-4);
            Assert.Equal(-35, 20 * Math.Log10(heard.Tone(-0.125, Start, Count).Magnitude / Loud), 0.01);
        }
    }

    [Fact]
    public void TheAmplifierMakesThirdOrderProducts()
    {
        // Two tones of power p each come out as 1 - 3cp, with products of cp at 2f₁ - f₂.
        LoopbackBoard tx = new() { Compression = 0.3, TxLevelDbfs = -10 };
        Heard heard = AtRelay(n => Rig.Tone(0.125, 0.7f)(n) + Rig.Tone(0.1875, 0.7f)(n), tx);
        const double Cp = 0.3 * 0.1 * 0.49;
        Assert.Equal(1 - (3 * Cp), heard.Tone(0.125, Start, Count).Magnitude / (0.7 * Loud), 1e-5);
        Assert.Equal(Cp, heard.Tone(0.0625, Start, Count).Magnitude / (0.7 * Loud), 1e-5);
    }

    [Fact]
    public void TheAmplifierSaturatesAtThePeakOfItsCubic()
    {
        Heard heard = AtRelay(Rig.Tone(0.125), tx: new() { Compression = 1, TxLevelDbfs = 0 });
        Assert.Equal(2 / Math.Sqrt(27), heard.Tone(0.125, Start, Count).Magnitude / Loud, 1e-5);
    }

    [Fact]
    public void TheTransmitConverterRoundsAndClips()
    {
        // The error's power is 2·step²/12, against a signal at -15 dBFS.
        const double F = 0.1234567;
        double expectedDb = (10 * Math.Log10(2.0 / 12 / (128 * 128))) + 15;
        Assert.Equal(expectedDb, ErrorDb(AtRelay(Rig.Tone(F), tx: new() { Bits = 8 }), F), 0.7);

        Heard clipped = AtRelay(n => new(n % 16 == 0 ? 3 : 0.1f, 0), tx: new() { Bits = 8, TxLevelDbfs = 0 });
        Assert.Equal(127.0 / 128, clipped.Samples.Max(y => y.Wide.Magnitude) / Loud, 1e-3);
    }

    [Fact]
    public void PhaseNoiseHasItsSizeAndCorner()
    {
        LoopbackBoard tx = new() { PhaseNoiseDegrees = 3 };
        LoopbackBoard rx = new() { PhaseNoiseDegrees = 4 };
        Heard heard = AtRelay(Rig.Tone(0), tx, rx, samples: 1_000_000);
        Complex mean = heard.Tone(0, Start, 900_000);
        double[] degrees = [.. heard.Samples[Start..].Select(y => (y.Wide / mean).Phase * 180 / Math.PI)];

        Assert.Equal(5, degrees.StandardDeviation(), 0.2);
        Assert.Equal(
            Math.Exp(-Math.Tau * 1000 * 320 / 2e6), Correlation.Pearson(degrees[320..], degrees[..^320]), 0.05);
    }

    [Fact]
    public void AStepChangesTheGainAtItsTime()
    {
        Heard heard = AtRelay(Rig.Tone(0), path: Uplink with { StepAtSeconds = 0.05, StepDb = -9 }, samples: 140_000);
        Assert.Equal(1, heard.Tone(0, Start, 15_000).Magnitude / Loud, 1e-4);
        Assert.Equal(Math.Pow(10, -9 / 20.0), heard.Tone(0, 101_000, 15_000).Magnitude / Loud, 1e-4);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(6.0)]
    public void FadingFollowsClarkesModel(double? kDb)
    {
        var fading = new Fading(dopplerHz: 5, kDb, new SeededRandom(1, Draw.Path));
        double[] times = [.. Enumerable.Range(0, 30_000).Select(i => i * 0.0731)];
        Complex[] h = [.. times.Select(fading.At)];
        double k = kDb is { } db ? Math.Pow(10, db / 10) : 0;

        Assert.Equal(1, h.Average(x => x.Magnitude * x.Magnitude), 0.03);
        Assert.Equal((2 + (4 * k) + (k * k)) / ((1 + k) * (1 + k)), h.Average(x => Math.Pow(x.Magnitude, 4)), 0.12);
        double correlation = times.Select((t, i) => (fading.At(t + 0.05) * Complex.Conjugate(h[i])).Real).Average();
        Assert.Equal((k + BesselJ(0, Math.Tau * 5 * 0.05)) / (k + 1), correlation, 0.04);
        if (kDb is null)
        {
            Assert.Equal(1 - Math.Exp(-0.1), h.Count(x => x.Magnitude * x.Magnitude < 0.1) / (double)h.Length, 0.01);
        }
    }

    [Fact]
    public void APathFadesSmoothlyWithItsDopplerSpread()
    {
        // Clarke's spectrum has an rms width of f/√2, so E|h'|² = (2πf)²/2.
        Heard heard = AtRelay(Rig.Tone(0), path: Uplink with { FadingHz = 100 }, samples: 2_000_000);
        double Change(int n) => (heard.Samples[n + 32] - heard.Samples[n]).Power;
        double slope = Enumerable.Range(Start, 1_900_000).Average(Change) / (Loud * Loud);
        Assert.Equal(1, heard.Power(Start, 1_900_000) / (Loud * Loud), 0.15);
        Assert.Equal(1, slope / (Math.Pow(Math.Tau * 100 * 32 / 2e6, 2) / 2), 0.2);
    }

    [Fact]
    public void SelfInterferenceArrivesAtItsDelayAndOnlyOnOneFrequency()
    {
        var bench = new LoopbackBench { Paths = [new(Station.B, Station.B) { LevelDb = 45, DelaySamples = 7 }] };
        var rig = new Rig(new(new Gains(0, 0, 0, 0)) { Bench = bench }, 10_000) { B = Rig.Clicks(5000) };
        Assert.Empty(rig.Run().B.Above(100));

        Heard b = (rig with { Settings = rig.Settings with { DownlinkHz = 915e6 } }).Run().B;
        Assert.Equal(5007, Assert.Single(b.Above(100)));
        Assert.Equal(Rig.Amplitude(45), b.Samples[5007].Wide.Magnitude, 3.0);
    }

    [Theory]
    [InlineData(30, -55)]
    [InlineData(50, -35)]
    public void TheReceiveGainSetsTheNoiseAndLeavesTheOffset(double gainDb, double noiseDbfs)
    {
        Heard heard = Converted(new() { Bits = 12, DcDbfs = -30 }, gainDb, signal: null);
        double dc = heard.Tone(0, Start, Count).Magnitude;
        Assert.Equal(-30, 20 * Math.Log10(dc), 0.1);
        Assert.Equal(noiseDbfs, 10 * Math.Log10(heard.Power(Start, Count) - (dc * dc)), 0.15);
        Assert.All(
            heard.Samples[..1000], y => Assert.True(float.IsInteger(y.Re * 2048) && float.IsInteger(y.Im * 2048)));
        Assert.Equal(0, heard.Counters.ClippedSamples);
    }

    [Fact]
    public void TheReceiveConverterClipsAndCounts()
    {
        Heard heard = Converted(new() { Bits = 8 }, 30, Rig.Clicks(41_000, 41_001, 41_500));
        Assert.Equal(3, heard.Counters.ClippedSamples);
        Assert.Equal(127f / 128, heard.Samples.Max(y => Math.Max(Math.Abs(y.Re), Math.Abs(y.Im))));
    }

    [Fact]
    public void AnAttachedRoughBoardHasItsFrontEndAndTheSameSamplesOverASocket()
    {
        // At the starting gain a signal 60 dB above the noise clips, and the offset is 25 dB above the noise.
        LoopbackBoard board = new() { Bits = 12, DcDbfs = -30 };
        var settings = new MediumSettings(new Gains(60, 0, 0, 0)) { Bench = new() { Relay = new(board) } };
        var rig = new Rig(settings, 400_000) { A = Rig.Tone(0.125), Open = (m, s) => m.Attach(s) };
        Heard heard = rig.Run().Relay;
        double signal = heard.Tone(0.125, 300_000, Count).Magnitude;
        Assert.InRange(heard.Tone(-0.375, 300_000, Count).Magnitude / signal, 0, 1e-3);
        Assert.InRange(heard.Tone(0, 300_000, Count).Magnitude / signal, 0, 3e-3);

        using var medium = new Medium(settings);
        using var server = new MediumServer(medium);
        Heard remote = (rig with { Ragged = 2, Open = (_, s) => Rig.Connect(server, s) }).Run(medium).Relay;
        Assert.True(heard.Bytes.SequenceEqual(remote.Bytes));
    }

    private static Heard AtRelay(
        Func<long, Complex32> signal,
        LoopbackBoard? tx = null,
        LoopbackBoard? rx = null,
        LoopbackPath? path = null,
        int samples = Start + Count)
    {
        var bench = new LoopbackBench { A = new(tx ?? new()), Relay = new(rx ?? new()), Paths = [path ?? Uplink] };
        return new Rig(new(Rig.Loud) { Bench = bench }, samples) { A = signal }.Run().Relay;
    }

    private static Heard Converted(LoopbackBoard board, double gainDb, Func<long, Complex32>? signal) =>
        new Rig(new(Rig.Loud) { Bench = new() { Relay = new(board) } }, 90_000)
        {
            A = signal,
            Ragged = 1,
            Open = (medium, station) => medium.Settings.ConverterFor(station) is { } converter
                ? new ConverterRadio(Rig.Antenna(medium, station), converter) { GainDb = gainDb }
                : Rig.Antenna(medium, station),
        }.Run().Relay;

    /// <summary>How far the samples are from a pure tone, of a given amplitude or of the one that fits best.</summary>
    private static double ErrorDb(Heard heard, double f, double? amplitude = null)
    {
        Complex fitted = heard.Tone(f, Start, Count);
        double size = amplitude ?? fitted.Magnitude;
        double error = Enumerable.Range(Start, Count)
            .Select(n => heard.Samples[n].Wide - Complex.FromPolarCoordinates(size, fitted.Phase + (Math.Tau * f * n)))
            .Average(difference => Math.Pow(difference.Magnitude, 2));
        return 10 * Math.Log10(error / (size * size));
    }
}
