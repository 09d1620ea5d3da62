using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;
using Radio.Loopback;
using Radio.Theory;

namespace Radio.Tests.Stations;

/// <summary>Whole exchanges on a medium in which each station is deaf while it sends.</summary>
public class HalfDuplexTests
{
    // The published rates are in docs/half-duplex.md.
    private const double AllowanceBits = 0.15;

    [Theory]
    [InlineData("20,20,20,20", "routing", "routing", 1.54, 1.54)]
    [InlineData("20,20,20,20", "xor", "xor", 2.05, 2.05)]
    [InlineData("20,20,20,20", "auto", "compute", 2.91, 2.91)]
    [InlineData("20,20,20,20", "amplify", "amplify", 2.32, 2.32)]
    [InlineData("20,20,20,20", "superposition", "superposition", 2.31, 2.31)]
    [InlineData("20,20,20,20", "decode", "decode", 1.97, 1.97)]
    [InlineData("30,15,20,30", "routing", "routing", 3.04, 0.91)]
    [InlineData("30,15,20,30", "xor", "xor", 3.35, 1.21)]
    [InlineData("10,10,10,10,25,20", "auto", "direct", 2.52, 4.09)]
    public void EachFamilyDeliversItsPublishedRate(string gains, string scheme, string used, double ab, double ba)
    {
        RunResult result = At(gains, scheme).Run();
        result.Reaches(ab - AllowanceBits, ba - AllowanceBits);
        Assert.Equal(used, result.Scheme);
        Assert.Empty(result.Troubles());
    }

    // Four phases could not pass 1.66 bits. The first plan has them, until B has said that it is through.
    [Fact]
    public void ADirectionThatHasTheLinkToItselfTakesAllTheTime()
    {
        RunResult result = At("20,20,20,20", "routing").RunFiles(400_000, 0);
        Assert.InRange(result.Ab.Rate.Value, 2, 3.1);
        Assert.Equal(Math.Log2(101) / 2, result.Ab.Cutset.Value, 1e-9);
    }

    // Alone, A to B is bounded by 1 / (1/C(g1) + 1/C(g4)), which is more than its part of the usual pair.
    [Fact]
    public void AFavouredDirectionIsHeldAgainstItsOwnBound()
    {
        RunResult result = (At("30,10,30,10", "decode") with { Weight = 1 }).Run();
        double own = 1 / ((1 / Math.Log2(1001)) + (1 / Math.Log2(11)));
        Assert.Equal(own, result.Ab.Cutset.Value, 1e-9);
        Assert.InRange(result.Ab.Rate.Value, Bounds.HalfDuplexCutSet(new(30, 10, 30, 10)).Ab, own);
    }

    // The uplinks need twice the time after the step, and the frames that the relay then holds no longer fit.
    [Fact]
    public void ThePhasesFollowTheLinksAndNoByteIsLost()
    {
        const string Steps = """
            [air]
            duplex = "half"
            [loopback]
            gains = [30, 30, 14, 14]
            [[loopback.path]]
            from = "a"
            to = "relay"
            step_at = "1 s"
            step = -20
            """;
        List<string> plans = [];
        Watcher watcher = new(report => plans.Add(report.Plan?.Description));
        ExchangeSettings settings = Exchanges.OnProfile(Steps) with { Scheme = At("0,0,0,0", "xor").Scheme };
        settings.RunFiles(250_000, 250_000, watcher);

        Assert.True(plans.OfType<string>().Select(plan => plan.Split("; ")[^1]).Distinct().Count() > 1);
    }

    // Twelve bits span too little for both the station's own signal, at 75 dB, and the noise.
    [Fact]
    public void ImperfectBoardsSetTheirGainByWhatTheyHearBetweenTheirOwnBursts()
    {
        Profile profile = Profile.Load("loopback-usrp").WithDuplex(Duplex.Half);
        RunResult result = (new ExchangeSettings(MediumSettings.From(profile)) { Seconds = 0.4 }).Run();

        result.Reaches(2.9, 2.85);
        Assert.DoesNotContain(result.Troubles(), found => found.Trouble.Kind != "wander");
    }

    // The tone canceller sees each tone only in the stretches between its station's own bursts.
    [Fact]
    public void TonesAreCancelledBetweenAStationsOwnBursts()
    {
        const string Tones = """
            [air]
            duplex = "half"
            [loopback]
            gains = [25, 25, 25, 25]
            [[loopback.interferer]]
            station = "a"
            level = 30
            tone = 131e3
            [[loopback.interferer]]
            station = "relay"
            level = 20
            tone = -231e3
            """;
        (Exchanges.OnProfile(Tones) with { Seconds = 0.4 }).Run().Reaches(3.2, 3.2);
    }

    [Fact]
    public void EachStationIsSilentOutsideItsOwnTurns()
    {
        Sending[] radios = new Sending[3];
        ExchangeSettings settings = At("20,20,20,20", "routing");
        (settings with { WrapRadio = (station, radio) => radios[(int)station] = new(radio) }).Run();

        // Of 141 symbols, a node has 30 and its header's 4, and the relay 60 and its header's 7.
        Assert.Equal([34, 34, 67], radios.Select(radio => radio.MedianSymbolsPerFrame));
    }

    [Theory]
    [InlineData("routing")]
    [InlineData("xor")]
    public void TheBaselinesAreRefusedInFullDuplex(string scheme) => Assert.Contains(
        "--duplex half",
        Assert.Throws<BadInputException>(() => Exchange.Run(Exchanges.At("20,20,20,20", scheme))).Message);

    private static ExchangeSettings At(string gains, string scheme)
    {
        ExchangeSettings settings = Exchanges.At(gains, scheme, seconds: 0.25);
        return settings with { Medium = settings.Medium with { Duplex = Duplex.Half } };
    }

    /// <summary>Counts the symbols in which a station's transmitter is on.</summary>
    private sealed class Sending(IRadio radio) : RadioWrapper(radio)
    {
        private const int SymbolSamples = 272;

        private readonly List<int> _symbols = [];

        /// <summary>Of the last frames, which carry data or its pilots.</summary>
        public int MedianSymbolsPerFrame => _symbols[^25..].Order().ElementAt(12);

        public override void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
        {
            _symbols.Add((int)Math.Round((double)samples.ToArray().Count(sample => sample.Power > 0) / SymbolSamples));
            base.Write(samples, firstSample, cancellation);
        }
    }
}
