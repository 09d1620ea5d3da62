using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Loopback;
using Radio.Tests.Loopback;
using Radio.Tests.Stations;
using Radio.Theory;

namespace Radio.Tests.Devices.Profiles;

public class LoopbackProfileTests
{
    private const string SecondPath = "[[loopback.path]]\nfrom = 'relay'\nto = 'relay'\nlevel = 1\n";

    private const string Everything = """
        [air]
        sample_rate = "4 MS/s"
        [a]
        tx_level = -12
        rx_gain = 41
        [loopback]
        gains = "1, 2, 3, -4, 5, 6 dB"
        seed = 9
        port = 20000
        realtime = true
        lead_ms = 40
        random_faults_per_minute = 2
        [loopback.boards]
        bits = 8
        ppm = 3
        [loopback.a]
        clock_ppm = -1
        dc = "-40 dBFS"
        image = -35
        tx_image = -36
        phase_noise = 2
        compression = 0.2
        [loopback.b]
        buffer = "400 ms"
        tx = { latency = 1000, tx_level = -20 }
        rx = { carrier_ppm = 7, rx_gain = 12 }
        [[loopback.path]]
        from = "Relay"
        to = "relay"
        level = 45
        delay = 1.5
        echoes = [{ delay = 2, gain = -10, phase = 30 }]
        step_at = 2
        step = -9
        fading = "0.5 Hz"
        rician_k = 10
        [[loopback.fault]]
        station = "b"
        kind = "late_burst"
        at = "1.5 s"
        samples = 77
        """;

    [Fact]
    public void AProfileWithNoLoopbackTableIsTheIdealChannel()
    {
        MediumSettings settings = MediumSettings.From(Profile.Default);
        Assert.Equal(new MediumSettings(new Gains(30, 15, 20, 30), Seed: 1), settings);
    }

    [Fact]
    public void EveryKeyReachesTheMedium()
    {
        Profile profile = Profile.Parse(Everything, "test");
        MediumSettings settings = MediumSettings.From(profile);
        LoopbackBench bench = settings.Bench;

        Assert.Equal(20_000, profile.Loopback.Port);
        var expected = new MediumSettings(new Gains(1, 2, 3, -4, 5, 6), 9) { SampleRateHz = 4e6, Bench = bench };
        Assert.Equal(expected with { Realtime = true, RealtimeLeadSeconds = 0.04 }, settings);
        var common = new LoopbackBoard { Bits = 8, CarrierPpm = 3, ClockPpm = 3 };
        LoopbackBoard mirrored = common with { ImageDb = -35, TxImageDb = -36 };
        LoopbackBoard a = mirrored with { ClockPpm = -1, DcDbfs = -40, PhaseNoiseDegrees = 2, Compression = 0.2 };
        LoopbackBoard b = common with { BufferSeconds = 0.4 };
        LoopbackStation oneBoard = new(a with { TxLevelDbfs = -12 }, a with { RxGainDb = 41 }, TwoBoards: false);
        Assert.Equal(oneBoard, bench.A);
        LoopbackBoard sender = b with { LatencySamples = 1000, TxLevelDbfs = -20 };
        Assert.Equal(new LoopbackStation(sender, b with { CarrierPpm = 7, RxGainDb = 12 }), bench.B);
        Assert.Equal(new LoopbackStation(common), bench.Relay);

        LoopbackPath path = Assert.Single(bench.Paths);
        Assert.Equal(new LoopbackEcho(2, -10, 30), Assert.Single(path.Echoes));
        LoopbackPath still =
            new(Station.Relay, Station.Relay) { LevelDb = 45, DelaySamples = 1.5, Echoes = path.Echoes };
        Assert.Equal(still with { StepAtSeconds = 2, StepDb = -9, FadingHz = 0.5, RicianKDb = 10 }, path);
        Assert.Equal(new LoopbackFault(Station.B, LoopbackFaultKind.LateBurst, 1.5, 77), Assert.Single(bench.Faults));
        Assert.Equal(2, bench.RandomFaultsPerMinute);
    }

    [Theory]
    [InlineData("3, -4, 5, 6", "3", "line 7: loopback.gains must be four or six")]
    [InlineData("phase_noise", "phasenoise", "nearest known key is 'phase_noise'")]
    [InlineData("from =", "form =", "nearest known key is 'from'")]
    [InlineData("bits = 8", "bits = 80", "loopback.boards.bits must be a whole number from 4 to 16")]
    [InlineData("level = 45", "", "level is missing")]
    [InlineData("to = \"relay\"", "to = \"a\"", "only for a path from a station to itself")]
    [InlineData("step_at = 2", "", "step needs 'step_at'")]
    [InlineData("fading = \"0.5 Hz\"", "", "rician_k needs 'fading'")]
    [InlineData("late_burst", "fire", "must be one of: overflow, slip, underflow, late_burst, unplug")]
    [InlineData("samples = 77", "", "samples is missing")]
    [InlineData("[[loopback.fault]]", SecondPath + "[[loopback.fault]]", "given twice")]
    public void MistakesAreNamed(string right, string wrong, string message)
    {
        string mistaken = Everything.Replace(right, wrong);
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Profile.Parse(mistaken, "test")).Message);
    }

    [Fact]
    public void ADamagedProfileIsRefusedOrGivesAMediumThatRuns()
    {
        string[] numbers = ["0", "-1", "0.01", "1", "4", "16", "30", "100", "200", "-200", "10000", "1e300"];
        string[] values = [.. numbers, "nan", "\"\"", "[]", "{}", "true"];
        var random = new Random(1);
        int ran = 0;
        for (int trial = 0; trial < 300 && ran < 25; trial++)
        {
            string[] lines = Everything.ReplaceLineEndings("\n").Replace("400 ms", "20 ms").Split('\n');
            int line = random.Next(2, lines.Length);
            lines[line] = $"{lines[line].Split('=')[0]}= {values[random.Next(values.Length)]}";
            Profile? profile = null;
            if (Record.Exception(() => profile = Profile.Parse(string.Join('\n', lines), "test")) is { } error)
            {
                Assert.IsType<BadInputException>(error);
                continue;
            }

            MediumSettings settings = MediumSettings.From(profile!) with { Realtime = false };
            var (a, b, relay) = new Rig(settings, 5000) { Relay = Rig.Tone(0.1) }.Run();
            Assert.True(double.IsFinite(a.Power(0, 5000) + b.Power(0, 5000) + relay.Power(0, 5000)), lines[line]);
            ran++;
        }

        Assert.Equal(25, ran);
    }

    [Theory]
    [InlineData("loopback", false, true)]
    [InlineData("loopback-usrp", false, true)]
    [InlineData("loopback-room", false, true)]
    [InlineData("loopback-hackrf", false, false)]
    [InlineData("loopback-in-band", true, true)]
    public void TheBuiltInProfilesRun(string name, bool inBand, bool sharedClock)
    {
        MediumSettings settings = MediumSettings.From(Profile.Load(name));
        RadioInfo info = settings.InfoFor(Station.B);
        Assert.Equal((inBand, sharedClock), (info.InBand, info.SharedClock));

        // A tone meets the echoes at one phase, which moves its level by a few dB.
        Heard relay = new Rig(settings, 200_000) { A = Rig.Tone(0.1) }.Run().Relay;
        Assert.Equal(settings.Gains.H1Db - 0.9, 10 * Math.Log10(relay.Power(180_000, 20_000)), 3.0);
    }
}
