using System.Diagnostics;
using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Loopback;
using Radio.Loopback.Streams;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Loopback;

/// <summary>These use the wall clock, but assert only what holds however slow the computer is.</summary>
[Collection(RealTime.Name)]
public class PacingTests
{
    private static readonly MediumSettings Paced = new(Rig.Loud) { Realtime = true, SampleRateHz = 1e6 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void StationsThatStartLateButKeepUpLoseNothing(bool overSockets)
    {
        var roomy = new LoopbackStation(new() { BufferSeconds = 1 });
        LoopbackBench bench = new() { A = roomy, B = roomy, Relay = roomy };
        using var medium = new Medium(Paced with { RealtimeLeadSeconds = 1, Bench = bench });
        using var server = new MediumServer(medium);
        var clock = Stopwatch.StartNew();
        Heard[] heard = Rig.Together(station =>
        {
            using IRadio radio = overSockets ? Rig.Connect(server, station, 1e6) : medium.Attach(station);
            Thread.Sleep(station == Station.A ? 50 : 0);
            return new Rig(medium.Settings, 200_000).Play(radio, station);
        });

        Assert.InRange(medium.AirSeconds, 0.2, clock.Elapsed.TotalSeconds);
        Assert.All(heard, h => Assert.Equal(default, h.Counters));
        Assert.Equal(0, medium.DroppedSamples);
    }

    [Fact]
    public void AStationsClockStartsWhenItFirstUsesItsRadio()
    {
        using var medium = new Medium(Paced);
        using IRadio a = medium.Attach(Station.A), relay = medium.Attach(Station.Relay);
        Rig.ReadUntil(relay, 350_000);
        a.Write(new Complex32[23_000], 0, default);
        Assert.Equal(0, a.Read(new Complex32[16], Rig.Watchdog()).FirstSample);
        Assert.Equal(default, a.Counters);
    }

    [Fact]
    public void LateWritesAreDroppedAndCounted()
    {
        using var medium = new Medium(Paced with { Bench = new() { A = new(new() { BufferSeconds = 2 }) } });
        using IRadio a = medium.Attach(Station.A);
        Rig.ReadUntil(a, 30_000);
        a.Write(new Complex32[5000], 10_000, default);
        a.Write(new Complex32[5000], 15_000, default);
        Assert.Equal(10_000, medium.DroppedSamples);

        Rig.ReadUntil(a, (long)(medium.AirSeconds * 1e6) + 1024);
        Assert.Equal(new RadioCounters(0, 0, LateBursts: 1, DroppedSamples: 10_000, 0), a.Counters);
    }

    [Fact]
    public void AStationThatDoesNotReadLosesWhatItsBufferCannotHold()
    {
        using var medium = new Medium(Paced);
        using IRadio a = medium.Attach(Station.A);
        a.Write([], 0, default);
        Assert.True(SpinWait.SpinUntil(() => medium.DroppedSamples > 10_000, TimeSpan.FromMinutes(1)));

        var block = new Complex32[4096];
        long expected = 0;
        RadioRead read;
        while ((read = a.Read(block, Rig.Watchdog())).FirstSample == expected)
        {
            expected += read.Count;
        }

        Assert.InRange(expected, 248_000, 250_000);
        Assert.Equal(new RadioCounters(Overflows: 1, 0, 0, read.FirstSample - expected, 0), a.Counters);
    }

    [Fact]
    public void ADeadlineMovesWithAMediumThatFallsBehind()
    {
        var deadline = new Deadline(new RadioInfo(1e6, false, true, true, LeadSamples: 20_000), firstAirSample: 0);
        for (int ms = 0; ms <= 100; ms++)
        {
            deadline.Offer(ms / 1e3, ms * 1000);
        }

        Assert.InRange(deadline.DueAirSample, 100_000, 104_000);

        // A stall of 300 ms, in which no station could run either, counts as one long step of 8 ms.
        deadline.Offer(0.4, 120_000);
        Assert.InRange(deadline.DueAirSample, 108_000, 112_000);
    }

    [Fact]
    public void LockStepDoesNotRaceAheadWithTheRelayAlone()
    {
        using var medium = new Medium(new(Rig.Loud) { SampleRateHz = 1e6 });
        var clock = Stopwatch.StartNew();
        medium.Attach(Station.A).Dispose();
        medium.Attach(Station.B).Dispose();
        using IRadio relay = medium.Attach(Station.Relay);
        new Rig(medium.Settings, 1_300_000).Play(relay, Station.Relay);
        Assert.True(clock.Elapsed.TotalSeconds >= 0.3, "Only the first second may run free.");
    }
}
