using Radio.Devices;
using Radio.Devices.Diagnosis;
using Radio.Devices.Profiles;
using Radio.Devices.Soapy;
using Radio.Dsp;
using Radio.Theory;

namespace Radio.Tests.Devices.Soapy;

[Collection(nameof(TestModule))]
public class PersonalityTests
{
    private const string Auto = "tx_gain = 'auto'";

    public static TheoryData<string> BoardProfiles =>
        [.. BuiltInProfiles.Names.Where(name => Profile.Load(name).UsesBoards)];

    [SkippableTheory]
    [MemberData(nameof(BoardProfiles))]
    public void EachBuiltInProfileRunsOnItsBoardsWithoutHarmOrWarning(string name)
    {
        foreach (Station station in name == "mixed" ? Enum.GetValues<Station>() : [Station.A, Station.Relay])
        {
            using PersonalityBench bench = new(name);

            Assert.Equal(default, bench.Run(station));
            Assert.Empty(bench.Warnings);
            Assert.Empty(bench.Harms);
            Assert.True(bench.HasRadiated);
        }
    }

    [SkippableFact]
    public void AnOversamplingBoardTunesBelowTheSignal()
    {
        using PersonalityBench bench = new("hackrf-pairs");
        bench.Run();

        Assert.Superset(new HashSet<string> { "tx tune 913500000", "rx tune 2448500000" }, bench.Events.ToHashSet());
    }

    [SkippableTheory]
    [InlineData("hackrf-pairs", "tx_gain = { VGA = 10, AMP = 14 }", "tx", "VGA=10 AMP=14")]
    [InlineData("hackrf-pairs", "tx_gain = 30", "tx", "VGA=30 AMP=0")]
    [InlineData("hackrf-pairs", "tx_gain = 50", "tx", "VGA=36 AMP=14")]
    [InlineData("hackrf-pairs", "rx_gain = { LNA = 8, VGA = 2, AMP = 14 }", "rx", "LNA=8 AMP=14 VGA=2")]
    [InlineData("hackrf-pairs", "rx_gain = 'auto'", "rx", "LNA=16 AMP=0 VGA=34")]
    [InlineData("bladerf2", "rx_gain = 20", "rx", "full=20")]
    [InlineData("bladerf2", "tx_gain = { dsa = -60 }", "tx", "dsa=-60")]
    public void TheBoardReallyHasTheProfilesGain(string name, string key, string side, string expected)
    {
        using PersonalityBench bench = new(name, "", key, "max_tx_gain = 60");
        bench.Run();

        Assert.Equal(expected, bench.RealGains(side));
        Assert.Empty(bench.Warnings);
    }

    [SkippableFact]
    public void EightBitTransfersComeOnTheDriversOwnScale()
    {
        using PersonalityBench bench = new("hackrf-pairs");
        using BoardRadio board = BoardRadio.OpenRaw(bench.Profile, Station.A, _ => { });
        Complex32[] samples = new Complex32[100];
        board.Read(samples, default);

        Assert.Equal(new Complex32(1, -1), samples[0]);
        Assert.InRange(samples[1..].Max(sample => Math.Abs(sample.Im) * 127), 3.99, 4.01);
    }

    // The driver multiplies by 127 and drops the fraction.
    [SkippableFact]
    public void EightBitSamplesLeaveRoundedAlthoughTheDriverCutsThem()
    {
        using PersonalityBench bench = new("hackrf-pairs");
        float[] steps = [0, 0.4f, 0.6f, -0.6f, 2.4f, -2.7f];
        using (BoardRadio board = BoardRadio.OpenRaw(bench.Profile, Station.A, _ => { }))
        {
            float step = 1 / (127 * (float)Decibels.ToAmplitude(bench.Profile[Station.A].TxLevelDbfs));
            board.Write([.. steps.Select(value => new Complex32(value * step, 1))], board.Info.LeadSamples, default);
        }

        IEnumerable<int> sent = bench.Air.Where(sample => sample.Im != 0).Select(sample => (int)(127.0 * sample.Re));
        Assert.Equal([0, 0, 1, -1, 2, -3], sent);
    }

    [SkippableFact]
    public void AGainBetweenTwoStepsIsReportedAsItIs()
    {
        using PersonalityBench bench = new("hackrf-pairs", "", "rx_gain = { LNA = 20, VGA = 20 }");
        bench.Run();

        Assert.Contains(
            "receive gain of { LNA = 16, VGA = 20 }, not { LNA = 20, VGA = 20 }", Assert.Single(bench.Warnings));
    }

    [SkippableTheory]
    [InlineData("hackrf-pairs", "{ VGA = 40, AMP = 0 }", null, "VGA=0 AMP=0")]
    [InlineData("hackrf-pairs", "{ VGA = 40, AMP = 0 }", 99.0, "VGA=40 AMP=0")]
    [InlineData("hackrf-pairs", "{ VGA = 20, AMP = 14 }", 25.0, "VGA=11 AMP=14")]
    [InlineData("usrp-b200", "43.9", 99.0, "PGA=43")]
    [InlineData("limesdr", "{ PAD = 30 }", 99.0, "PAD=30 IAMP=-12")]
    public void AnAutomaticGainStartsAtTheLowestAndNeverPassesTheLimit(
        string name, string limit, double? askedDb, string expected)
    {
        using PersonalityBench bench = new(name, "", Auto, $"max_tx_gain = {limit}");
        bench.Run(transmitGainDb: askedDb);

        Assert.Equal(expected, bench.RealGains("tx"));
    }

    [SkippableTheory]
    [InlineData("hackrf-pairs", "claims=3")]
    [InlineData("usrp-b200", "reference=1", "clock_source = 'external'")]
    [InlineData("usrp-b200", "num_send_frames=600,num_recv_frames=600", "oversample = 10")]
    [InlineData("bladerf2", "", "clock_source = 'internal'")]
    [InlineData("plutosdr", "", "device = \"driver=plutosdr,hostname=pluto.invalid\"")]
    public void RunsInSpiteOfTheDriversWays(string name, string board, params string[] keys)
    {
        using PersonalityBench bench = new(name, board, keys);
        bench.Run();

        Assert.Empty(bench.Harms);
        Assert.True(bench.HasRadiated);
    }

    [SkippableTheory]
    [InlineData("usrp-b200", "", "does not lock to its clock source 'external'", "clock_source = 'external'")]
    [InlineData("usrp-b200", "images=0", "uhd_images_downloader")]
    [InlineData("usrp-b200", "", "above its max_tx_gain of 74", "tx_gain = 80")]
    [InlineData("usrp-n210-x310", "", "Set air.sample_rate times air.oversample to that", "oversample = 4")]
    [InlineData("plutosdr", "old=1", "would open 'usb:1.2.5' in place of")]
    public void RefusesBeforeAnythingIsSent(string name, string board, string expected, params string[] keys)
    {
        using PersonalityBench bench = new(name, board, keys);
        Exception refusal = Record.Exception(() => bench.Run());

        Assert.True(refusal is BadInputException or RunFailedException);
        Assert.Contains(expected, refusal.Message);
    }

    [SkippableFact]
    public void AWriteThatTimesOutHalfDoneIsNotSentTwice()
    {
        using PersonalityBench bench = new("bladerf2", "faults=partial:700000:1000");

        Assert.Equal(1, bench.Run().LateBursts);
    }

    [SkippableFact]
    public void TheDoctorFindsAFilterThatTheDriverHasRoundedDownTooFar()
    {
        using PersonalityBench bench = new("hackrf-pairs", "", "bandwidth = '4.8 MHz'");
        Finding[] findings = [.. Doctor.Examine(bench.Profile, [Station.A], search: false, _ => { }, default)];

        string first = findings.First(finding => finding.Verdict == Verdict.Problem).Message;
        Assert.Matches("filter of 3.5 MHz, and the signal needs 4.63.* Set a.rx_bandwidth to 5 MHz or more", first);
    }
}
