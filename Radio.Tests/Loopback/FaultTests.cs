using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Hosting.Files;
using Radio.Loopback;
using Radio.Tests.Stations;
using Radio.Theory;

namespace Radio.Tests.Loopback;

public class FaultTests
{
    private static readonly LoopbackBoard Board = new() { BufferSeconds = 0.05 };
    private static readonly LoopbackStation TwoBoards = new(Board, Board);

    // A sends a click before and a click after a fault at air sample 150,000.
    [Theory]
    [InlineData(Station.Relay, nameof(LoopbackFaultKind.Overflow), false, 777, 0)]
    [InlineData(Station.Relay, nameof(LoopbackFaultKind.Overflow), false, 120_000, 0)]
    [InlineData(Station.Relay, nameof(LoopbackFaultKind.Overflow), true, 120_000, -120_000)]
    [InlineData(Station.Relay, nameof(LoopbackFaultKind.Slip), false, 1, -1)]
    [InlineData(Station.Relay, nameof(LoopbackFaultKind.Slip), false, 120_000, -120_000)]
    [InlineData(Station.Relay, nameof(LoopbackFaultKind.Slip), true, 777, -777)]
    [InlineData(Station.A, nameof(LoopbackFaultKind.Underflow), false, 3001, 0)]
    [InlineData(Station.A, nameof(LoopbackFaultKind.Underflow), true, 3001, 3001)]
    [InlineData(Station.A, nameof(LoopbackFaultKind.LateBurst), true, 3001, 0)]
    internal void AFaultShiftsWhatFollowsAndIsReportedAsABoardWould(
        Station station, string name, bool twoBoards, int samples, int shift)
    {
        var kind = Enum.Parse<LoopbackFaultKind>(name);
        LoopbackStation boards = twoBoards ? TwoBoards : LoopbackStation.Ideal;
        var bench = new LoopbackBench { A = boards, Relay = boards, Faults = [new(station, kind, 0.075, samples)] };
        var (a, _, relay) = new Rig(new(Rig.Loud) { Bench = bench }, 400_000) { A = Rig.Clicks(50_000, 350_000) }.Run();

        int[] clicks = relay.Above(1e3);
        Assert.Equal([clicks[0], clicks[0] + 300_000 + shift], clicks);
        if (kind == LoopbackFaultKind.Overflow)
        {
            Assert.Equal(twoBoards, Assert.Single(relay.Jumps).AfterUnknownGap);
            Assert.Equal(twoBoards ? 0 : samples, relay.Samples.Count(y => y == default));
            Assert.Equal(1, relay.Counters.Overflows);
            Assert.InRange(relay.Counters.DroppedSamples, samples, samples < 20_000 ? samples : 2 * samples);
        }
        else
        {
            Assert.Empty(relay.Jumps);
            Assert.Equal(0, relay.Counters.Overflows);
            Assert.Equal(kind == LoopbackFaultKind.Underflow ? 1 : 0, a.Counters.Underflows);
            Assert.Equal(kind == LoopbackFaultKind.LateBurst ? 1 : 0, a.Counters.LateBursts);
        }
    }

    [Theory]
    [InlineData(nameof(LoopbackFaultKind.Underflow))]
    [InlineData(nameof(LoopbackFaultKind.LateBurst))]
    public void ATransmitFaultLeavesAHoleOfItsLength(string kind)
    {
        LoopbackFault fault = new(Station.A, Enum.Parse<LoopbackFaultKind>(kind), 0.05, 3001);
        using var medium = new Medium(new(Rig.Loud) { Bench = new() { Faults = [fault] } });
        Heard relay = new Rig(medium.Settings, 150_000) { A = Rig.Tone(0) }.Run(medium).Relay;
        Assert.Equal(3001, relay.Samples[Rig.Settled..].Count(y => y.Power < 1e3));
        Assert.Equal(3001, medium.DroppedSamples);
    }

    [Fact]
    public void AnUnpluggedBoardFailsItsOwnStationOnly()
    {
        LoopbackFault fault = new(Station.A, LoopbackFaultKind.Unplug, 0.05, 0);
        using var medium = new Medium(new(Rig.Loud) { Bench = new() { Faults = [fault] } });
        var rig = new Rig(medium.Settings, 200_000) { A = Rig.Tone(0) };
        Heard[] heard = Rig.Together(station =>
        {
            using IRadio radio = medium.Attach(station);
            if (station != Station.A)
            {
                return rig.Play(radio, station);
            }

            var refusal = Assert.Throws<RunFailedException>(() => rig.Play(radio, station));
            Assert.Contains("board of node A was unplugged", refusal.Message);
            return null!;
        });

        Assert.InRange(heard[2].Above(1e3)[^1], 60_000, 101_000);
    }

    [Fact]
    public void TwoBoardsHaveLatencyAndNoSharedClock()
    {
        int Arrival(int latency)
        {
            LoopbackBoard sender = new() { LatencySamples = latency, BufferSeconds = 0.1 };
            var settings = new MediumSettings(Rig.Loud) { Bench = new() { A = TwoBoards with { Transmit = sender } } };
            Assert.Equal(new RadioInfo(2e6, false, SharedClock: false, false, 100_000), settings.InfoFor(Station.A));
            return Assert.Single(new Rig(settings, 230_000) { A = Rig.Clicks(45_000) }.Run().Relay.Above(1e3));
        }

        Assert.Equal(131_072, Arrival(131_072) - Arrival(0));
    }

    [Fact]
    public void RandomFaultsComeAtTheirRate()
    {
        var schedule = new FaultSchedule(new() { RandomFaultsPerMinute = 6 }, seed: 1);
        List<LoopbackFault> faults = [];
        while (schedule.TryTake(10_000, out LoopbackFault fault))
        {
            faults.Add(fault);
        }

        Assert.Equal(1000, faults.Count, 4 * Math.Sqrt(1000));
        Assert.Equal(12, faults.Select(f => (f.Station, f.Kind)).Distinct().Count());
        int shortGaps = faults.Zip(faults.Skip(1)).Count(pair => pair.Second.AtSeconds - pair.First.AtSeconds < 10);
        Assert.Equal(1 - Math.Exp(-1), shortGaps / 1000.0, 0.07);
        Assert.False(new FaultSchedule(LoopbackBench.Ideal, 1).TryTake(1e9, out _));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AStormOfFaultsOnRoughBoardsNeverStallsAndGivesOneResultOverSockets(bool twoBoards)
    {
        LoopbackStation Boards(double ppm)
        {
            var flawed = new LoopbackBoard { PhaseNoiseDegrees = 1, Compression = 0.2, TxImageDb = -35 };
            LoopbackBoard board = flawed with { CarrierPpm = ppm, ClockPpm = ppm, BufferSeconds = 0.02 };
            return twoBoards ? new(board, board with { ClockPpm = -ppm }) : new(board);
        }

        var bench = new LoopbackBench
        {
            A = Boards(100),
            B = Boards(-100),
            Relay = Boards(7),
            Paths = [new(Station.B, Station.Relay) { DelaySamples = 2.7, Echoes = [new(1, -12, 250)], FadingHz = 3 }],
            RandomFaultsPerMinute = 6000,
        };
        var settings = new MediumSettings(new Gains(30, 15, 20, 30)) { Bench = bench };
        var rig = new Rig(settings, 1_000_000) { A = Rig.Tone(0.1), B = Rig.Tone(0.2), Relay = Rig.Tone(0.3) };

        // A station that has finished falls silent, at a moment that depends on its writes; only what comes before
        // compares.
        var plain = rig.Run();
        using var medium = new Medium(rig.Settings);
        using var server = new MediumServer(medium);
        var remote = (rig with { Ragged = 3, Open = (_, station) => Rig.Connect(server, station) }).Run(medium);
        (Heard, Heard)[] pairs = [(plain.A, remote.A), (plain.B, remote.B), (plain.Relay, remote.Relay)];
        foreach ((Heard first, Heard second) in pairs)
        {
            Assert.NotEmpty(first.Jumps);
            static bool IsEarly(RadioRead jump) => jump.FirstSample < 800_000;
            Assert.Equal(first.Jumps.Where(IsEarly), second.Jumps.Where(IsEarly));
            Assert.True(first.Samples.AsSpan(0, 800_000).SequenceEqual(second.Samples.AsSpan(0, 800_000)));
        }
    }

    [Fact]
    public void AStationThatOutwritesBothOfItsBuffersOverflowsInsteadOfHanging()
    {
        using var medium = new Medium(new(Rig.Loud) { Bench = new() { A = TwoBoards } });
        RadioCounters[] counters = Rig.Together(station =>
        {
            using IRadio radio = medium.Attach(station);
            CancellationToken watchdog = Rig.Watchdog();
            var block = new Complex32[4096];
            double excess = station == Station.A ? 1.25 : 1;
            bool GoesOn(long read) => radio.Counters.Overflows == 0 && read < 2_600_000;
            for (long read = 0; GoesOn(read); read += radio.Read(block, watchdog).Count)
            {
                // Two queues of 2^18 samples hold this much, and the overflow makes room for 50,000 more.
                long ahead = Math.Min((long)(read * excess), read + 510_000);
                radio.Write([], ahead + radio.Info.LeadSamples - 10_000, watchdog);
            }

            return radio.Counters;
        });

        Assert.Equal([1, 0, 0], counters.Select(c => c.Overflows));
    }
}
