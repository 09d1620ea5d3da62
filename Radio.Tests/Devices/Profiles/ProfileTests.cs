using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Theory;

namespace Radio.Tests.Devices.Profiles;

public class ProfileTests
{
    private const string Boards = """
        [air]
        sample_rate = "4 MS/s"
        uplink = 915000000
        downlink = "2.45 GHz"
        [a]
        device = "driver=uhd,serial=1"
        tx_gain = "40 dB"
        rx_gain = "Auto"
        [b]
        rx_device = "driver=hackrf,serial=2"
        tx_device = "driver=hackrf,serial=3"
        tx_gain = { VGA = 10, AMP = 0 }
        bandwidth = 5e6
        rx_bandwidth = 6e6
        [relay]
        device = "driver=uhd,serial=4"
        tx_level = -18
        """;

    [Fact]
    public void ReadsAProfileWithBoards()
    {
        var profile = Profile.Parse(Boards, "p.toml");

        Assert.Equal(new AirProfile(4e6, 915e6, 2450e6), profile.Air);
        Assert.Equal((40, false), (profile.A.Transmit.GainDb, profile.A.Receive.HasFixedGain));
        Assert.Equal([("VGA", 10.0), ("AMP", 0.0)], profile.B.Transmit.Gain.Stages);
        Assert.Equal((5e6, 6e6), (profile.B.Transmit.BandwidthHz, profile.B.Receive.BandwidthHz));
        Assert.Equal(("driver=hackrf,serial=3", -18), (profile.B.Transmit.Device, profile[Station.Relay].TxLevelDbfs));
    }

    [Fact]
    public void ReadsTextPastedFromAWordProcessor() =>
        Assert.Equal(868e6, Profile.Parse("[air]\nuplink\u00A0= \u201C868 MHz\u201D", "p.toml").Air.UplinkHz);

    [Theory]
    [InlineData("uplink =", "uplnk =", "line 3: unknown key 'uplnk' in [air]. The nearest known key is 'uplink'.")]
    [InlineData("sample_rate", "rate", "nearest known key is 'sample_rate'")]
    [InlineData("[relay]", "[realy]", "line 15: unknown key 'realy' outside any table. The nearest known key is 'relay'.")]
    [InlineData("[air]", "", "line 2: unknown key 'sample_rate' outside any table. It belongs under [air].")]
    [InlineData("[air]", "format = 2\nfuture = 1\n[air]", "line 1: format is 2")]
    [InlineData("uplink = 915000000", "", "air.uplink is missing")]
    [InlineData("915000000", "915", "line 3: air.uplink must be a number from 100 kHz")]
    [InlineData("915000000", "nan", "line 3: air.uplink must be")]
    [InlineData("915000000", "915 MHz", "line 3: this is not valid TOML")]
    [InlineData("915000000", "2451e6", "overlaps the uplink")]
    [InlineData("[a]", "prefix = 20\n[a]", "line 5: air.prefix must be a multiple of 8, such as 24.")]
    [InlineData("[a]", "prefix = 72\n[a]", "line 5: air.prefix must be a whole number from 16 to 64.")]
    [InlineData("-18", "0", "line 17: relay.tx_level must be")]
    [InlineData("\"40 dB\"", "\"auto\"", "line 7: a.tx_gain is \"auto\", which needs max_tx_gain")]
    [InlineData("\"40 dB\"", "\"auto\"\nmax_tx_gian = 3", "line 8: unknown key 'max_tx_gian'")]
    [InlineData("\"40 dB\"", "\"high\"", "line 7: a.tx_gain must be \"auto\"")]
    [InlineData("[a]", "oversample = 0\n[a]", "line 5: air.oversample must be a whole number from 1 to 32.")]
    [InlineData("[a]", "oversample = 2\noffset_tuning = true\n[a]", "line 6: air.offset_tuning needs an oversample of 3")]
    [InlineData("\"Auto\"", "\"agc\"", "line 8: a.rx_gain must be \"auto\"")]
    [InlineData("device = \"driver=uhd,serial=4\"", "", "cannot be mixed")]
    [InlineData("driver=uhd,serial=4", "serial=4", "line 16: relay.device must name a driver")]
    [InlineData("rx_device = \"driver=hackrf,serial=2\"", "", "b.rx_device is missing")]
    [InlineData("tx_level = -18", "[loopback]", "simulated channel")]
    public void AMistakeGivesItsLineAndItsCure(string right, string wrong, string expected) =>
        Assert.Contains(expected, Refusal(Boards.Replace(right, wrong)));

    [Fact]
    public void EveryBuiltInProfileLoadsAndOnlyTheLoopbackOnesLackBoards()
    {
        Assert.Contains("hackrf-pairs", BuiltInProfiles.Names);
        static bool IsLoopback(string name) => name.StartsWith("loopback", StringComparison.Ordinal);
        Assert.All(BuiltInProfiles.Names, name => Assert.NotEqual(IsLoopback(name), Profile.Load(name).UsesBoards));
        Assert.Contains("usrp-b200", Assert.Throws<BadInputException>(() => Profile.Load("no-such-bench")).Message);
    }

    [Theory]
    [InlineData("x = ", "[")]
    [InlineData("x = ", "{y=")]
    [InlineData("", "x.")]
    [InlineData("[", "x.")]
    public void DeepNestingIsRefused(string start, string repeated) =>
        Assert.NotEmpty(Refusal(start + string.Concat(Enumerable.Repeat(repeated, 20_000)) + "x = 1"));

    [Fact]
    public void DamageGivesAShortMessageOrAProfile()
    {
        const string Junk = "[]{}=.,\"'\\#\n -+_e09xTé\uD800";
        string[] texts = [Boards, BuiltInProfiles.Text("loopback-usrp")];
        Random random = new(1);
        int refused = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            string text = texts[trial % 2];
            for (int edits = random.Next(1, 5); edits > 0; edits--)
            {
                int at = random.Next(text.Length - 8);
                text = text.Remove(at, random.Next(8)).Insert(at, new string(random.GetItems(Junk.AsSpan(), random.Next(4))));
            }

            if (Record.Exception(() => Profile.Parse(text, "p.toml")) is { } error)
            {
                Assert.True(error is BadInputException && error.Message.Split('\n').Length <= 2, $"{error}\n{text}");
                refused++;
            }
        }

        Assert.InRange(refused, 300, 599);
    }

    private static string Refusal(string text) =>
        Assert.Throws<BadInputException>(() => Profile.Parse(text, "p.toml")).Message;
}
