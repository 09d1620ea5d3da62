using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Devices.Soapy;
using Radio.Theory;

namespace Radio.Tests.Devices.Soapy;

[Collection(nameof(TestModule))]
public class BoardSetupTests
{
    [SkippableFact]
    public void AppliesTheProfileAndRaisesTheGainOnlyAfterTuning()
    {
        using TestBench bench = new(keys: """
            tx_gain = { VGA = 12 }
            rx_gain = 7
            tx_antenna = 'RIGHT'
            clock_source = 'external'
            rx_stream_args = 'depth=9'
            """);
        _ = bench.Radio;

        HashSet<string> settings = ["clock external", "rx agc off", "rx gain 7", "rx stream depth=9"];
        Assert.Superset(settings, bench.Events.ToHashSet());
        Assert.Equal(["tx gain 0", "tx antenna RIGHT", "tx tune", "tx gain 12", "tx stream"], bench.TransmitEvents);
    }

    [SkippableTheory]
    [InlineData("duplex=0", "", "", "two boards, as rx_device and tx_device")]
    [InlineData("quirk=receive-only", "", "", "cannot transmit")]
    [InlineData("", "", "sample_rate = 20e6", "within 100 kS/s to 10 MS/s")]
    [InlineData("", "", "sample_rate = 2.1e6", "it chose 2.142857 MS/s")]
    [InlineData("quirk=mistunes", "", "", "would transmit on 920 MHz instead of 915 MHz")]
    [InlineData("quirk=one-synthesiser", "", "", "would receive on 915 MHz")]
    [InlineData("", "tx_gain = 70", "", "within 0 dB to 50 dB")]
    [InlineData("", "tx_gain = { PAD = 3 }", "", "from: VGA")]
    [InlineData("", "rx_antenna = 'RX2'", "", "from: LEFT, RIGHT")]
    [InlineData("", "time_source = 'gpsdo'", "", "Remove time_source")]
    [InlineData("", "channel = 1", "", "no receive channel 1")]
    public void RefusesWhatTheBoardCannotDoBeforeAnythingIsSent(string board, string keys, string air, string expected)
    {
        using TestBench bench = new(board, keys, air);

        Assert.Contains(expected, Assert.Throws<BadInputException>(() => bench.Radio).Message);
        Assert.Empty(bench.Events.Intersect(["tx gain 30", "tx stream", "tx on"]));
        Assert.Equal("closed", bench.Events[^1]);
    }

    [SkippableTheory]
    [InlineData("quirk=absent", "no board with that serial")]
    [InlineData("quirk=logs-tuning-error", "PLL did not lock")]
    public void PassesOnTheDriversReason(string board, string expected)
    {
        using TestBench bench = new(board);
        string message = Assert.Throws<RunFailedException>(() => bench.Radio).Message;

        Assert.Contains(expected, message);
        Assert.Contains("driver=testboard", message);
        Assert.DoesNotContain("tx gain 30", bench.Events);
    }

    [SkippableFact]
    public void HandsOnThePrefixAndASmallErrorOfRate()
    {
        using TestBench bench = new(air: "sample_rate = 999_980\nprefix = 32");

        Assert.Equal(32, bench.Radio.Info.PrefixSamples);
        Assert.Equal(20e-6, bench.Radio.RateErrors.Reported, 1e-9);
    }

    [SkippableFact]
    public void NamesAMissingDriver()
    {
        using TestBench bench = new();
        var profile = Profile.Parse(bench.ProfileText.Replace("=testboard", "=airspy"), "test.toml");

        var refusal = Assert.Throws<BadInputException>(() => BoardRadio.Open(profile, Station.A, _ => { }));
        Assert.Contains("soapysdr-module-airspy", refusal.Message);
    }

    [SkippableFact]
    public void PassesOnWarningsButNotChatter()
    {
        using TestBench bench = new("quirk=chatty");
        _ = bench.Radio;

        Assert.EndsWith("old firmware", Assert.Single(bench.Warnings));
    }

    [SkippableTheory]
    [InlineData("", null, "", true, 71_400)]
    [InlineData("", null, "time_stamps = false\nlead_ms = 30", false, 30_000)]
    [InlineData("timed=0,mtu=8000,buffers=4", null, "", false, 32_000)]
    [InlineData("duplex=0,mtu=50000", "duplex=0,mtu=60000", "", false, 170_000)]
    public void ChoosesTheLeadAndTheKindOfTiming(
        string board, string? transmitBoard, string keys, bool sharedClock, int lead)
    {
        using TestBench bench = new(board, keys, transmitBoard: transmitBoard);

        Assert.Equal(new RadioInfo(1e6, InBand: false, sharedClock, Paced: true, lead), bench.Radio.Info);
    }
}
