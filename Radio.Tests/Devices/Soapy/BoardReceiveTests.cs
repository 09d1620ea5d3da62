using Radio.Devices;
using Radio.Dsp;
using Radio.Tests.Stations;

namespace Radio.Tests.Devices.Soapy;

[Collection(nameof(TestModule))]
public class BoardReceiveTests
{
    [SkippableTheory]
    [InlineData("overflow", 777, 1e6)]
    [InlineData("slip", 1, 3e6)]
    [InlineData("corrupt", 360, 1e6)]
    [InlineData("jam", 5000, 1e6)]
    public void TimeStampsMeasureEveryGap(string fault, int samples, double rate)
    {
        using TestBench bench = new($"faults={fault}:9000:{samples}", air: $"sample_rate = {rate}");
        bench.Run(30_000);

        AssertEverySampleHasItsTrueNumber(bench);
        Assert.Equal((1, samples), (bench.Radio.Counters.Overflows, bench.Radio.Counters.DroppedSamples));
    }

    [SkippableTheory]
    [InlineData("timed=0,faults=overflow:7000:777")]
    [InlineData("faults=set-clock:7000:500000")]
    public void AGapOfUnknownLengthIsFlaggedOnce(string board)
    {
        using TestBench bench = new(board);
        bench.Run(30_000);

        Assert.Equal(7000, Assert.Single(bench.Reads, read => read.Read.AfterUnknownGap).Read.FirstSample);
        Assert.Contains("overflow", bench.Warnings[0]);
    }

    [SkippableFact]
    public void ATransferThatComesASecondTimeIsAGap()
    {
        using TestBench bench = new("timed=0,buffers=15,faults=stale:14000:10500");
        bench.Run(30_000, writes: false);

        AssertEverySampleHasItsTrueNumber(bench);
        Assert.Equal((1, 700), (bench.Radio.Counters.Overflows, bench.Radio.Counters.DroppedSamples));
    }

    [SkippableFact]
    public void ANewGainReachesTheSamplesThatWaitInATransfer()
    {
        using TestBench bench = new();
        Complex32[] samples = new Complex32[100];
        bench.Radio.Read(samples, default);
        bench.Radio.GainDb -= 20;
        bench.Radio.Read(samples, default);

        Assert.Equal(0.1 * 100 / 1024, samples[0].Im, 1e-6);
    }

    [SkippableFact]
    public void FailuresBeforeTheFirstSampleAndEmptyReadsAreNoFaults()
    {
        using TestBench bench = new("timed=0,faults=timeout:0:0/overflow:0:0/timeout:0:0/empty:5000:0/timeout:6000:0");
        bench.Run(10_000);

        Assert.DoesNotContain(bench.Reads, read => read.Read.AfterUnknownGap);
        Assert.Equal(default, bench.Radio.Counters);
    }

    [SkippableFact]
    public void AnUnpluggedBoardIsNamed()
    {
        using TestBench bench = new("serial=XYZ,faults=unplug:5000:0");

        Assert.Contains("serial=XYZ", Assert.Throws<RunFailedException>(() => bench.Run(10_000)).Message);
    }

    [SkippableFact]
    public void AClockWithoutStampsGivesTheCure()
    {
        using TestBench bench = new("quirk=no-stamps");

        Assert.Contains("time_stamps = false", Assert.Throws<RunFailedException>(() => bench.Run(200_000)).Message);
    }

    [SkippableFact]
    public async Task ClosingEndsAReadThatIsUnderWay()
    {
        using TestBench bench = new("faults=unplug:0:0");
        var radio = bench.Radio;
        RadioRead Read() => radio.Read(new Complex32[16], default);
        Task<RadioRead> reading = Task.Factory.StartNew(Read, TaskCreationOptions.LongRunning);
        SpinWait.SpinUntil(() => bench.Events.Contains("rx on"));
        radio.Dispose();

        Assert.Equal(0, (await reading).Count);
    }

    private static void AssertEverySampleHasItsTrueNumber(TestBench bench)
    {
        Assert.All(bench.Reads, read => Assert.Equal(read.TrueSample, read.Read.FirstSample));
        Assert.DoesNotContain(bench.Reads, read => read.Read.AfterUnknownGap);
    }
}
