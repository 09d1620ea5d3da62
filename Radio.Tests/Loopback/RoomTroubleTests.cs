using System.Numerics;
using MathNet.Numerics.Statistics;
using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Loopback;
using Radio.Loopback.Physics;
using Radio.Tests.Stations;
using Radio.Theory;

namespace Radio.Tests.Loopback;

/// <summary>
/// Each trouble of a room alone, from its profile keys to the relay's samples, against its closed form.
/// </summary>
public class RoomTroubleTests
{
    private const int Start = 42_000;
    private const int Count = 32_768;
    private const double SampleRateHz = 2e6;
    private const string AtRelay = "[[loopback.interferer]]\nstation = 'relay'\n";
    private const string FaultAtA = "[[loopback.fault]]\nstation = 'a'\n";

    private static readonly double Loud = Rig.Amplitude(90);

    [Fact]
    public void AToneHasItsLevelAndFrequencyAtItsOwnStationOnly()
    {
        var (a, _, relay) = new Rig(Settings(AtRelay + "level = 20\ntone = '-131 kHz'"), Count).Run();
        Assert.Equal(10, relay.Tone(-131e3 / SampleRateHz, 0, Count).Magnitude, 0.03);
        Assert.Equal(101, relay.Power(0, Count), 0.5);
        Assert.Equal(1, a.Power(0, Count), 0.03);
    }

    [Fact]
    public void AToneDriftsAndKeepsItsHours()
    {
        Heard relay = Hear(AtRelay + "level = 80\ntone = 1000\ndrift = 5000\nat = 0.05\nuntil = 0.15", null, 320_000);
        int[] on = relay.Above(1e4);
        Assert.Equal(200_000, on.Length, 1.0);
        Assert.Equal(1000 + (5000 * 0.051), FrequencyHz(relay, on[0], 4000), 0.1);
        Assert.Equal(1000 + (5000 * 0.149), FrequencyHz(relay, on[^4001], 4000), 0.1);
    }

    [Fact]
    public void BurstsHaveTheirLengthDutyAndLevel()
    {
        Heard relay = Hear(AtRelay + "level = 70\nburst = '0.1 ms'\nduty = 0.1", null, 1_000_000);
        int[] on = relay.Above(30);
        int bursts = on.Zip(on.Skip(1)).Count(pair => pair.Second - pair.First > 2) + 1;
        Assert.Equal(0.1, on.Length / 1e6, 0.012);
        Assert.Equal(200, (double)on.Length / bursts, 2.0);
        Assert.Equal(1, on.Average(n => relay.Samples[n].Power) / 1e7, 0.02);
    }

    [Fact]
    public void ASilentTransmitterLeaksItsCarrierAtItsOwnFrequency()
    {
        Heard relay = Hear("[loopback.a]\nleak = -30\ncarrier_ppm = 10", null);
        Assert.Equal(Math.Sqrt(1e-3), relay.Tone(9150 / SampleRateHz, Start, Count).Magnitude / Loud, 1e-4);
    }

    [Theory]
    [InlineData("[loopback.a]\ntx_swap_iq = true", -0.1)]
    [InlineData("[loopback.relay]\nrx_swap_iq = true", -0.1)]
    [InlineData("[loopback.a]\nrx_swap_iq = true", 0.1)]
    [InlineData("[loopback.a]\nclock_ppm = 20000", 0.102)]
    [InlineData("[loopback.relay]\nclock_ppm = -50000", 0.1 / 0.95)]
    public void SwappedIqMirrorsAToneAndAWrongRateScalesIt(string keys, double cyclesPerSample)
    {
        Heard relay = Hear(keys, Rig.Tone(0.1));
        double tonePower = Math.Pow(relay.Tone(cyclesPerSample, Start, Count).Magnitude, 2);
        Assert.Equal(1, tonePower / (Loud * Loud), 2e-3);
        Assert.Equal(1, tonePower / relay.Power(Start, Count), 1e-5);
    }

    [Theory]
    [InlineData("a", 0, 0)]
    [InlineData("a", 104, -6)]
    [InlineData("boards", -104, -12)]
    public void DroopTakesItsLossFromTheEdgeInEachChain(string table, int subcarrier, double expectedDb)
    {
        Heard relay = Hear($"[loopback.{table}]\ndroop = 6", Rig.Tone(subcarrier / 256.0));
        Assert.Equal(expectedDb, 20 * Math.Log10(relay.Tone(subcarrier / 256.0, Start, Count).Magnitude / Loud), 0.01);
    }

    [Theory]
    [InlineData(1, 0, 1)]
    [InlineData(1, 0, 4)]
    [InlineData(0, 1, 1)]
    [InlineData(0, 1, 0.25)]
    public void AnOscillatorHasItsAllanDeviation(double wanderPpb, double noisePpb, double seconds)
    {
        const int RateHz = 40 * Air.BlockSamples;
        var model = new LoopbackOscillator { WanderPpb = wanderPpb, FrequencyNoisePpb = noisePpb };
        var oscillator = new Oscillator(model, RateHz, new SeededRandom(1, Draw.Oscillator));
        long step = (long)(seconds * RateHz);
        List<double> aheadSeconds = [];
        for (long sample = 0; aheadSeconds.Count < 3000; sample += Air.BlockSamples)
        {
            oscillator.BeginBlock(sample);
            aheadSeconds.AddRange(sample % step == 0 ? [oscillator.AheadSamples(sample) / RateHz] : []);
        }

        double rms = Enumerable.Range(2, 2998)
            .Select(i => aheadSeconds[i] - (2 * aheadSeconds[i - 1]) + aheadSeconds[i - 2])
            .RootMeanSquare();
        double expectedPpb = (wanderPpb * Math.Sqrt(seconds)) + (noisePpb / Math.Sqrt(seconds));
        Assert.Equal(1, rms / (Math.Sqrt(2) * seconds) / (expectedPpb * 1e-9), 0.05);
    }

    // A tone at 800 kHz moves with the carrier of 915 MHz and with the sample clock.
    [Theory]
    [InlineData("a", 1)]
    [InlineData("relay", -1)]
    public void AFrequencyJumpMovesCarrierAndClockAndComesBack(string station, int sign)
    {
        Heard relay = Hear($"[loopback.{station}]\njump_ppb = 9000\njump_every = 0.1", Rig.Tone(0.4), 500_000);
        Assert.Equal(800e3, FrequencyHz(relay, 100_000, 40_000), 0.2);
        Assert.Equal(800e3 + (sign * 9e-6 * 915.8e6), FrequencyHz(relay, 250_000, 40_000), 0.2);
        Assert.Equal(800e3, FrequencyHz(relay, 450_000, 40_000), 0.2);
    }

    [Fact]
    public void DriftMovesTheCarrierSteadily()
    {
        Heard relay = Hear("[loopback.a]\ndrift_ppb = 400", Rig.Tone(0), 300_000);
        Assert.Equal(0.4 * 915 * 0.1, FrequencyHz(relay, 250_000, 40_000) - FrequencyHz(relay, 50_000, 40_000), 0.1);
    }

    // An echo four samples late meets these two tones in phase and in opposition.
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void OnlyFlatFadingKeepsAPathsShape(bool flat)
    {
        string keys = $"fading = 50\nflat_fading = {(flat ? "true" : "false")}\n" +
            "[[loopback.path]]\nfrom = 'a'\nto = 'relay'\nechoes = [{ delay = 4, gain = -6.0206 }]";
        Heard relay = Hear(keys, n => (Rig.Tone(0)(n) + Rig.Tone(0.125)(n)) * 0.7f, 200_000);
        int[] starts = [.. Enumerable.Range(0, 150).Select(i => Start + (1000 * i))];
        double[] levels = [.. starts.Select(first => relay.Tone(0, first, 64).Magnitude)];
        double[] ratios = [.. starts.Zip(levels, (first, level) => level / relay.Tone(0.125, first, 64).Magnitude)];
        Assert.True(levels.Max() > 3 * levels.Min());
        Assert.Equal(flat, ratios.All(ratio => Math.Abs(ratio - 3) < 0.15));
    }

    [Fact]
    public void RepeatedGapsEachDelayWhatFollowsAndGoUnreported()
    {
        string keys = "[loopback.a]\ntx = { buffer = 0.05 }\n" +
            FaultAtA + "kind = 'gap'\nsamples = 700\nat = 0.06\nevery = 0.02\nuntil = 0.11";
        var (a, _, relay) = new Rig(Settings(keys), 400_000) { A = Rig.Clicks(50_000, 350_000) }.Run();
        int[] clicks = relay.Above(1e3);
        Assert.Equal([clicks[0], clicks[0] + 300_000 + (3 * 700)], clicks);
        Assert.Equal(default, a.Counters);
    }

    // The fault strikes near sample 100,000. A burst that started before it is no cure.
    [Theory]
    [InlineData(40, false, true)]
    [InlineData(40, true, true)]
    [InlineData(10, true, false)]
    public void AMuteTransmitterComesBackWithTheFirstSampleOfANewBurst(
        int restartBlock, bool overSockets, bool comesBack)
    {
        const int Restart = 40 * 4096;
        using var medium = new Medium(Settings(FaultAtA + "kind = 'mute'\nat = 0.05\n[loopback.a]\nbits = 12"));
        using var server = new MediumServer(medium);
        var (a, _, relay) = new Rig(medium.Settings, 250_000)
        {
            A = Rig.Clicks(50_000, Restart - 1, Restart),
            RestartAt = restartBlock * 4096,
            Open = (_, station) => overSockets ? Rig.Connect(server, station) : medium.Attach(station),
        }.Run(medium);

        int[] clicks = relay.Above(1e3);
        Assert.Equal(comesBack ? [clicks[0], clicks[0] + Restart - 50_000] : [clicks[0]], clicks);
        Assert.Equal(default, a.Counters);
    }

    [Fact]
    public void EveryRadioIsToldThePrefix()
    {
        using var medium = new Medium(Settings("[air]\nprefix = 32"));
        using var server = new MediumServer(medium);
        using IRadio local = medium.Attach(Station.A);
        using IRadio remote = Rig.Connect(server, Station.B);
        Assert.Equal([32, 32], [local.Info.PrefixSamples, remote.Info.PrefixSamples]);
    }

    [Fact]
    public void RandomFaultsAreOfTheKindsThatAreListed()
    {
        LoopbackBench bench = Settings("random_faults_per_minute = 60\nrandom_fault_kinds = ['mute', 'gap']").Bench;
        var schedule = new FaultSchedule(bench, seed: 1);
        HashSet<LoopbackFaultKind> kinds = [];
        while (schedule.TryTake(100, out LoopbackFault fault))
        {
            kinds.Add(fault.Kind);
        }

        Assert.Equal([LoopbackFaultKind.Gap, LoopbackFaultKind.Mute], kinds.Order());
    }

    [Theory]
    [InlineData(AtRelay + "tone = 5", "level is missing")]
    [InlineData(AtRelay + "level = 5\nduty = 0.1", "duty needs 'burst'")]
    [InlineData(AtRelay + "level = 5\nat = 2\nuntil = 1", "until must be later than 'at'")]
    [InlineData(AtRelay + "level = 5\ntone = '915 MHz'", "lies outside the band")]
    [InlineData("[loopback.b]\njump_ppb = 300", "jump_ppb needs 'jump_every'")]
    [InlineData("random_fault_kinds = ['fire']", "must be one of")]
    [InlineData("random_fault_kinds = []", "at least one kind")]
    [InlineData(FaultAtA + "kind = 'mute'\nat = 1\nuntil = 2", "until needs 'every'")]
    public void MistakesAreNamed(string keys, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => new Medium(Settings(keys))).Message);

    /// <summary>The medium of a profile with these lines under [loopback]. It is loud unless they give gains.</summary>
    internal static MediumSettings Settings(string keys)
    {
        string gains = keys.StartsWith("gains", StringComparison.Ordinal) ? "" : "gains = [90, 90, 90, 90]\n";
        return MediumSettings.From(Profile.Parse($"[loopback]\n{gains}{keys}", "test"));
    }

    private static Heard Hear(string keys, Func<long, Complex32>? fromA, int samples = Start + Count) =>
        new Rig(Settings(keys), samples) { A = fromA }.Run().Relay;

    private static double FrequencyHz(Heard heard, int first, int count)
    {
        double Radians(int n) => (heard.Samples[n + 1].Wide * Complex.Conjugate(heard.Samples[n].Wide)).Phase;
        return Enumerable.Range(first, count).Average(Radians) * SampleRateHz / Math.Tau;
    }
}
