using System.Text.RegularExpressions;
using Radio.Devices;
using Radio.Dsp;
using Radio.Hosting.Reporting;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;
using Radio.Lab.Sweeps;
using Radio.Link.Control;
using Radio.Link.Schemes;
using Radio.Loopback;
using Radio.Node;
using Radio.Relay;
using Radio.Schemes;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Stations;

public class RecoveryTests
{
    [Theory]
    [InlineData("loopback-usrp", "superposition")]
    [InlineData("loopback-hackrf", "auto")]
    public void FreeRunningBoardsReachHalfTheBound(string profile, string scheme)
    {
        RunResult result = (Exchanges.On(profile) with { Scheme = SchemeChoice.Parse(scheme), Seconds = 2 }).Run();
        result.Reaches(result.Ab.Cutset.Value / 2, result.Ba.Cutset.Value / 2);
    }

    [Fact]
    public void BoardsFiftyPartsPerMillionApartAtTheHighFrequencyStillLink()
    {
        ExchangeSettings settings = Exchanges.On(
            "loopback",
            "[loopback.a]\ncarrier_ppm = 25\nclock_ppm = -10\n[loopback.b]\nppm = -25\n[loopback.relay]\nppm = -25");
        (settings with { Medium = settings.Medium with { Gains = new(25, 22, 28, 25), UplinkHz = 2.4e9 } }).Run().Reaches(6, 5);
    }

    [Theory]
    [InlineData("relay", "overflow", 23_456)]
    [InlineData("relay", "slip", 777)]
    [InlineData("relay", "underflow", 9_100)]
    [InlineData("a", "underflow", 3_001)]
    [InlineData("b", "slip", 1)]
    [InlineData("b", "overflow", 200_000)]
    public void AFaultCostsLessThanASecondAndNoPayload(string station, string kind, int samples)
    {
        (long Bytes, double Seconds) last = default;
        double longestPause = 0;
        Watcher watcher = new(report =>
        {
            if (report.AcknowledgedBytes > last.Bytes)
            {
                longestPause = last.Bytes > 0 ? Math.Max(longestPause, report.RadioSeconds - last.Seconds) : 0;
                last = (report.AcknowledgedBytes, report.RadioSeconds);
            }
        });
        Exchanges.On("loopback", $"[[loopback.fault]]\nstation = \"{station}\"\nkind = \"{kind}\"\nat = 0.8\nsamples = {samples}").RunFiles(700_000, 300_000, watcher);
        Assert.InRange(last.Seconds, 1, 3);
        Assert.InRange(longestPause, 0.01, 1);
    }

    [Theory]
    [InlineData("a", "underflow")]
    [InlineData("relay", "overflow")]
    public void OnBoardsWithLongBuffersComputeIsBackWithinASecondPlusTheirBuffering(string station, string kind)
    {
        const double BufferSeconds = 0.4, FrameSeconds = 23_392 / 2e6;
        string fault = $"[[loopback.fault]]\nstation = \"{station}\"\nkind = \"{kind}\"\nat = 4\nsamples = 7001";
        string boards =
            File.ReadAllText(Path.Combine(SharedFiles.ProjectRoot, "hardware-profiles", "loopback-hackrf.toml"));
        string onOneReference = Regex.Replace(boards, @"_ppb = -?[\d.]+", "_ppb = 0");
        ExchangeSettings settings = Exchanges.OnProfile($"{onOneReference}\n{fault}");
        RunResult result = (settings with { Seconds = 3.5 }).Run();
        Assert.Equal("compute", result.Scheme);
        Assert.InRange(
            result.AirSeconds.Value * result.Ab.BlockErrors.Value / result.Ab.Blocks.Value,
            FrameSeconds,
            1 + BufferSeconds);
    }

    [Fact]
    public void ThePlanFollowsALinkThatDrops()
    {
        RunResult result = Exchanges.On("loopback", "[[loopback.path]]\nfrom = \"a\"\nto = \"relay\"\nstep_at = 0.8\nstep = -9").RunFiles(900_000, 400_000);
        Assert.Equal(21, result.MeasuredGainsDb.H1.Value, 0.5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ARestartedRelayPicksTheLinkUp(bool withTheSameEpoch)
    {
        using Medium medium = new(new MediumSettings(new Gains(20, 20, 20, 20)));
        using CancellationTokenSource firstRelay = new(), secondRelay = new(TimeSpan.FromMinutes(2));
        MemoryPayload fromA = new(2_000_000, seed: 1), fromB = new(2_000_000, seed: 2);
        Task<StationReport> a = RunNode(medium, Station.A, fromA, fromB, firstRelay), b = RunNode(medium, Station.B, fromB, fromA, null);
        await RunRelay(medium, firstRelay.Token, withTheSameEpoch);
        Assert.False(fromA.ArrivedWhole);
        double? forwardsFromSeconds = null;
        Task relay = RunRelay(
            medium,
            secondRelay.Token,
            withTheSameEpoch,
            new(report => forwardsFromSeconds ??= report.Plan is null ? null : report.RadioSeconds));
        StationReport[] reports = await Task.WhenAll(a, b);
        await secondRelay.CancelAsync();
        await relay;
        Assert.True(fromA.ArrivedWhole && fromB.ArrivedWhole);
        Assert.All(reports, report => Assert.Equal(2_000_000, report.Received.Bytes));
        Assert.InRange(forwardsFromSeconds.Value, 0.1, 1);
    }

    [Fact]
    public async Task ARestartedNodeIsNotMistakenForTheOldOne()
    {
        using Medium medium = new(new MediumSettings(new Gains(20, 20, 20, 20)));
        using CancellationTokenSource firstB = new(), rest = new(TimeSpan.FromMinutes(2));
        MemoryPayload fromA = new(2_000_000, seed: 1), fromB = new(2_000_000, seed: 2), atNewB = new(0);
        Task relay = RunRelay(medium, rest.Token);
        Task<StationReport> a = RunNode(medium, Station.A, fromA, fromB, firstB);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => RunNode(medium, Station.B, fromB, fromA, null, firstB.Token));
        Task newB = RunNode(medium, Station.B, new MemoryPayload(2_000_000, seed: 3), atNewB, null, rest.Token);
        Assert.Contains(
            "Node B was restarted",
            (await Assert.ThrowsAsync<RunFailedException>(() => a)).Message,
            StringComparison.Ordinal);
        await rest.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(relay, newB));
        Assert.Equal(0, atNewB.Arrived);
    }

    [Fact]
    [Trait("Category", "Soak")]
    public void TenMinutesOfFaultsOnHackRfBoardsDeliverEveryByteInFlatMemory()
    {
        List<long> heapBytes = [];
        long acknowledged = 0;
        Watcher watcher = new(report =>
        {
            acknowledged = report.AcknowledgedBytes;
            if (report.RadioSeconds > 60 * (heapBytes.Count + 1))
            {
                heapBytes.Add(GC.GetTotalMemory(forceFullCollection: true));
            }
        });
        ExchangeSettings settings = Exchanges.On("loopback-hackrf");
        MediumSettings medium =
            settings.Medium with { Bench = settings.Medium.Bench with { RandomFaultsPerMinute = 6 } };
        RunResult result = (settings with { Medium = medium, Seconds = 600, A = new(Observer: watcher) }).Run();
        Assert.Equal(acknowledged, result.Ab.Bytes);
        Assert.InRange(result.Stations.A.Outages, 5, 100);
        result.Reaches(4, 3.5);
        Assert.InRange(heapBytes[^1], 0, heapBytes[1] + 8_000_000);
    }

    private static Task<StationReport> RunRelay(Medium medium, CancellationToken cancellation, bool deafAtFirst = false, Watcher watcher = null) => Start(
        medium,
        Station.Relay,
        radio => RelayStation.Run(new RelayOptions(SchemeChoice.Auto) { Observer = watcher }, deafAtFirst ? new DeafAtFirst(radio) : radio, cancellation));

    /// <summary>Runs a node, and cancels something once its transfer is well under way.</summary>
    private static Task<StationReport> RunNode(
        Medium medium, Station role, MemoryPayload source, MemoryPayload sink, CancellationTokenSource inMidTransfer, CancellationToken cancellation = default)
    {
        Watcher watcher = new(report =>
        {
            if (report.AcknowledgedBytes > 1_000_000)
            {
                inMidTransfer?.Cancel();
            }
        });
        return Start(medium, role, radio => NodeStation.Run(new NodeOptions(role) { Observer = watcher, GiveUpSeconds = 60 }, radio, source, sink, cancellation));
    }

    private static Task<StationReport> Start(Medium medium, Station station, Func<IRadio, StationReport> run)
    {
        IRadio radio = medium.Attach(station);
        return Task.Factory.StartNew(
            () =>
            {
                using (radio)
                {
                    return run(radio);
                }
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    /// <summary>
    /// A receiver whose first samples are zeros, so that every run of its relay draws the same epoch.
    /// </summary>
    private sealed class DeafAtFirst(IRadio radio) : IRadio
    {
        public RadioInfo Info => radio.Info;

        public RadioCounters Counters => radio.Counters;

        public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
        {
            RadioRead read = radio.Read(destination, cancellation);
            destination[..(int)Math.Clamp(40_000 - read.FirstSample, 0, read.Count)].Clear();
            return read;
        }

        public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation) =>
            radio.Write(samples, firstSample, cancellation);

        public void Dispose() => radio.Dispose();
    }
}
