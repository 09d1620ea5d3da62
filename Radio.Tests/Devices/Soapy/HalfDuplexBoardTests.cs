using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Devices.Soapy;
using Radio.Dsp;
using Radio.Theory;

namespace Radio.Tests.Devices.Soapy;

[Collection(nameof(TestModule))]
public class HalfDuplexBoardTests
{
    [SkippableTheory]
    [InlineData("LEFT", 3)]
    [InlineData("RIGHT", 0)]
    public void ASharedPortIsReleasedInEverySilence(string receivePort, int endedBursts)
    {
        using TestBench bench = new(keys: $"lead_ms = 20\ntx_antenna = 'LEFT'\nrx_antenna = '{receivePort}'");
        using BoardRadio radio = Open(bench);
        static bool IsOn(int n) => n is (>= 1000 and < 6000) or (>= 6272 and < 7360) or (>= 9000 and < 10_088);

        radio.Write(new Complex32[TestBench.Lead], 0, default);
        _ = radio.Read(new Complex32[100], default);
        radio.Write(
            [.. Enumerable.Range(0, 12_000).Select(n => new Complex32(IsOn(n) ? 1 : 0, 0))], TestBench.Lead, default);

        Assert.Equal(endedBursts, bench.TransmitEvents.Count(line => line == "tx end of burst"));
        IEnumerable<int> sent =
            bench.Air.Index().Where(air => air.Item != default).Select(air => air.Index - TestBench.Lead);
        Assert.Equal(Enumerable.Range(0, 12_000).Where(IsOn), sent);
        Assert.Equal(default, radio.Counters);
    }

    [SkippableTheory]
    [InlineData("timed=0", "", null, "has no time stamps")]
    [InlineData("", "time_stamps = false", null, "time_stamps = false")]
    [InlineData("", "", "mtu=800", "two boards")]
    [InlineData("duplex=0", "", null, "one stream at a time")]
    public void ABoardThatCannotKeepItsTurnsIsRefusedBeforeItSends(
        string board, string keys, string? second, string reason)
    {
        using TestBench bench = new(board, keys, transmitBoard: second);
        Assert.Contains(reason, Assert.Throws<BadInputException>(() => Open(bench)).Message);
        Assert.DoesNotContain("tx on", bench.TransmitEvents);
    }

    [SkippableFact]
    public void TwoFrequenciesAreRefusedFromTheProfileAndFromTheOption()
    {
        using TestBench fromOption = new(), fromProfile = new(air: "duplex = 'half'");
        Assert.Contains(
            "one frequency",
            Assert.Throws<BadInputException>(() => fromOption.Profile.WithDuplex(Duplex.Half)).Message);
        Assert.Contains("one frequency", Assert.Throws<BadInputException>(() => fromProfile.Profile).Message);
    }

    private static BoardRadio Open(TestBench bench)
    {
        string text = bench.ProfileText.Replace(
            "downlink = 2450e6", "downlink = 915e6\nduplex = 'half'", StringComparison.Ordinal);
        return BoardRadio.OpenRaw(Profile.Parse(text, "test.toml"), Station.A, bench.Warnings.Add);
    }
}
