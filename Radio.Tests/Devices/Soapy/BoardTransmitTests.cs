using Radio.Devices;
using Radio.Devices.Soapy;
using Radio.Devices.Soapy.Binding;
using Radio.Devices.Soapy.Streaming;
using Radio.Dsp;
using Radio.Tests.Stations;
using Radio.Theory;

namespace Radio.Tests.Devices.Soapy;

[Collection(nameof(TestModule))]
public class BoardTransmitTests
{
    [SkippableTheory]
    [InlineData("")]
    [InlineData("quirk=false-time-error")]
    [InlineData("quirk=no-status")]
    [InlineData("faults=busy:0:0/busy:30000:0")]
    public void ATimedBoardSendsEachSampleAtItsOwnTime(string board)
    {
        using TestBench bench = new(board);
        bench.Run(35_000);

        Assert.True(bench.Sent.SequenceEqual(Enumerable.Range(TestBench.Lead, 35_000).Select(n => ((long)n, 0L))));
        Assert.Equal(default, bench.Radio.Counters);
    }

    [SkippableTheory]
    [InlineData("faults=underflow:30000:3001")]
    [InlineData("faults=underflow:30000:9100")]
    [InlineData("faults=late:0:0")]
    [InlineData("faults=late:0:0,quirk=refuses-late")]
    [InlineData("faults=overflow:10000:25000")]
    [InlineData("faults=stall:30000:25000,quirk=no-status")]
    [InlineData("faults=stall:30000:25000,quirk=plays-late")]
    public void ATimedBoardReturnsToItsGridAfterAFault(string board)
    {
        using TestBench bench = new(board);
        bench.Run(70_000);

        Assert.InRange(bench.Sent.Count(sent => sent.Delay != 0), 0, 700);
        Assert.Equal(40_000, bench.Sent.Count(sent => sent is { Sample: >= 50_000 and < 90_000, Delay: 0 }));
        Assert.InRange(bench.Radio.Counters.Underflows + bench.Radio.Counters.LateBursts, 1, 2);
    }

    [SkippableFact]
    public void ARestartMendsASlipThatNothingShows()
    {
        using TestBench bench = new("faults=underflow:25000:9000,quirk=plays-late");
        bench.Run(20_000);
        Assert.Equal(9000, bench.Sent[^1].Delay);

        bench.Radio.RestartTransmission();
        bench.Run(70_000);

        Assert.Equal(25_000, bench.Sent.Count(sent => sent is { Sample: >= 65_000 and < 90_000, Delay: 0 }));
    }

    [SkippableFact]
    public void AStationThatIsSlowToStartHasNoFaultWhileItIsSilent()
    {
        using TestBench bench = new();
        bench.Run(70_000, writes: false);
        bench.Radio.Write([.. new Complex32[70_000], new Complex32(1, 0)], TestBench.Lead, default);

        Assert.Equal(90_001, bench.Air.Length);
        Assert.Equal(default, bench.Radio.Counters);
    }

    [SkippableFact]
    public void LateSamplesAreDroppedEvenIfTheBoardReportsNothing()
    {
        using TestBench bench = new("quirk=no-status");
        bench.Run(7000);
        bench.Run(49_000, writes: false);
        bench.Run(70_000);

        Assert.DoesNotContain(bench.Sent, sent => sent.Delay != 0);
        Assert.Equal(70_000 - bench.Sent.Count, bench.Radio.Counters.DroppedSamples);
        Assert.InRange(bench.Radio.Counters.DroppedSamples, 22_000, 28_000);
    }

    [SkippableTheory]
    [InlineData("", 100)]
    [InlineData("", 9000)]
    [InlineData("timed=0", 9000)]
    public void SkippedSamplesAreSilence(string board, int skipped)
    {
        using TestBench bench = new(board);
        bench.Run(700);
        long next = TestBench.Lead + 700 + skipped;
        bench.Radio.Write([new Complex32(0, 5)], next, default);

        Assert.Equal(next + bench.Sent[0].Delay, bench.Air.Length - 1);
        Assert.Equal(701, bench.Sent.Count);
        Assert.Equal(default, bench.Radio.Counters);
    }

    [SkippableFact]
    public void AnUntimedBoardGetsACushionAfterAnUnderflow()
    {
        using TestBench bench = new("timed=0");
        bench.Run(21_000);
        bench.Run(42_700, writes: false);
        bench.Run(80_000);

        Assert.Equal(0, bench.Sent[0].Delay);
        Assert.InRange(bench.Sent[^1].Delay, TestBench.Lead / 2, (TestBench.Lead / 2) + 4096);
        Assert.Equal(1, bench.Radio.Counters.Underflows);
    }

    [SkippableFact]
    public void AnUntimedBoardThatReportsNothingKeepsNoBacklogAfterAPause()
    {
        using TestBench bench = new("timed=0,quirk=no-status");
        bench.Run(7000);
        bench.Run(140_000, writes: false);
        bench.Run(150_000);

        Assert.Equal(0, bench.Sent[^1].Delay);
        Assert.Equal(1, bench.Radio.Counters.LateBursts);
    }

    [SkippableTheory]
    [InlineData(0, "raise lead_ms")]
    [InlineData(1, "Lower sample_rate, or close")]
    public void ALongerLeadIsAdvisedOnlyForTheTransmitter(int direction, string expected)
    {
        using TestBench bench = new();
        using StationBoards boards = new(bench.Profile, Station.A, _ => { });
        using RxStream input = new(boards.Receive.Channel, null);
        using TxStream output = new(boards.Transmit.Channel, null);
        TransmitPort port = new(output, new RadioInfo(1e6, false, true, true, TestBench.Lead), -20);

        Assert.Contains(expected, new FaultAdvice(bench.Profile.Air, input, output, port).For((Direction)direction));
    }

    [SkippableTheory]
    [InlineData("")]
    [InlineData("timed=0")]
    public void StartsLateClampsAndEndsOnZerosWithTheTransmitterOff(string board)
    {
        using TestBench bench = new(board);
        _ = bench.Radio;
        Assert.Empty(bench.Events.Intersect(["tx on", "rx on"]));
        bench.Run(700, writes: false);
        Assert.Empty(bench.Air);

        bench.Radio.Write([new Complex32(50, -50), new Complex32(float.NaN, 1)], TestBench.Lead, default);
        bench.Radio.Dispose();

        Complex32[] air = bench.Air;
        Assert.Contains(new Complex32(0.999f, -0.999f), air);
        Assert.All(air, sample => Assert.InRange(sample.Power, 0, 2));
        Assert.All(air[^700..], sample => Assert.Equal(default, sample));
        Assert.Equal(["tx end of burst", "tx off", "rx off", "tx gain 0", "closed"], bench.Events[^5..]);
    }

    [SkippableFact]
    public void AWriteThatFailsAsACountOfThreeIsNoticed()
    {
        using TestBench bench = new("serial=XYZ,timed=0,quirk=false-count,faults=unplug-tx:0:0");

        Assert.Matches("serial=XYZ.*takes no samples", Assert.Throws<RunFailedException>(() => bench.Run(700)).Message);
    }
}
