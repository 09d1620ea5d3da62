using Radio.Dsp;
using Radio.Dsp.Cancellation;
using static Radio.Tests.Dsp.Cancellation.EchoScene;

namespace Radio.Tests.Dsp.Cancellation;

public sealed class SelfInterferenceCancellerTests
{
    private const int ChangeBlock = 100;
    private const int Change = (ChangeBlock * Block) + 1500;

    [Theory]
    [InlineData(25, 0.25)]
    [InlineData(30, 0.5)]
    public void ConvergesUnderAFarSignal(double farDb, double mostRiseDb)
    {
        SelfInterferenceCanceller canceller = new(sharedClock: true);
        double[] excess = Excess(canceller, Own, n => OwnEcho[n] + new Complex32(3, -2), farDb, 255);

        Assert.InRange(RiseDb(excess[118..126]), 0, mostRiseDb);
        Assert.InRange(RiseDb(excess[^16..]), 0, 0.7 * RiseDb(excess[118..126]));
        Assert.Equal((1, true), (canceller.Status.DelaySamples, canceller.Status.Trained));
        double echoDb = Decibels.FromPower(OwnEcho.Average(y => y.Power));
        Assert.Equal(echoDb, Decibels.FromPower(canceller.Status.EchoPower), 0.1);
    }

    [Theory]
    [InlineData(true, -32)]
    [InlineData(true, 4090)]
    [InlineData(false, 650_000)]
    public void TrainsOnBurstsWhoseSyncRepeats(bool sharedClock, int delay)
    {
        Complex32[] bursts = Bursts(Own), echo = Echo(bursts[..(85 * Block)], 45);
        SelfInterferenceCanceller canceller = new(sharedClock);
        int blocks = (delay / Block) + (sharedClock ? 30 : 80);
        double[] excess = Excess(canceller, bursts, n => n < delay ? default : echo[n - delay], null, blocks);

        Assert.Equal((delay + 1, true), (canceller.Status.DelaySamples, canceller.Status.Trained));
        Assert.InRange(excess[^12..].Max(), 0, 0.05);
    }

    // The amplifier mixes a leak c with the signal, which leaves 6·|c|²·(0.3·10^-1.5)² of the echo: 0.54 of the noise.
    [Theory]
    [InlineData(true, 0, 0.1)]
    [InlineData(false, 0.45, 0.7)]
    public void ALeakedCarriersProductsAreCancelledToo(bool modelsLeak, double leastExcess, double mostExcess)
    {
        const int Blocks = 250;
        Complex32 leak = Complex32.Phasor(1) * (float)Decibels.ToAmplitude(-15);
        Complex32[] echo = Echo([.. Own.Select(x => x + leak)], 45);
        var tuning = CancellerTuning.Newest with { ModelsLeak = modelsLeak };
        double[] excess = Excess(new(sharedClock: true, tuning), Own, n => echo[n], farDb: 15, Blocks);
        Assert.InRange(excess[^16..].Average(), leastExcess, mostExcess);
    }

    [Fact]
    public void QuietMomentsCountMost()
    {
        Complex32[] sent = [.. Bursts(Own[..(30 * Block)]), .. Own[(30 * Block)..(60 * Block)]], echo = Echo(sent, 45);
        Complex32 FarFrom(int n) => n < 30 * Block ? default : Far[n] * 31.6f;
        SelfInterferenceCanceller canceller = new(sharedClock: true);
        Complex32[] received = [.. echo.Select((y, n) => y + FarFrom(n) + Noise[n])];
        canceller.Sent(sent, 0);
        canceller.Cancel(received, 0);

        // Equal weights would leave some 60 unknowns × 1000 / 120,000 samples = 0.5.
        float Left(int n) => (received[n] - FarFrom(n) - Noise[n]).Power;
        Assert.InRange(Enumerable.Range(50 * Block, 9 * Block).Average(Left), 0, 0.1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ChangesNothingWhereThereIsNoEcho(bool sharedClock)
    {
        SelfInterferenceCanceller canceller = new(sharedClock);

        double[] excesses = Excess(canceller, Bursts(Own[..(60 * Block)]), _ => default, 25, 60);
        Assert.All(excesses, excess => Assert.Equal(0, excess));
        Assert.Equal(new(null, 0, false), canceller.Status);
    }

    [Theory]
    [InlineData("slip by one", 2)]
    [InlineData("slip", 778)]
    [InlineData("dropped burst", 1)]
    [InlineData("gain step", 1)]
    [InlineData("small gain step", 1)]
    public void KeepsItsTrainingThrough(string fault, long delay)
    {
        Complex32 After(int n) => fault switch
        {
            "slip by one" => OwnEcho[n - 1],
            "slip" => OwnEcho[n - 777],
            "dropped burst" => n < Change + 20_000 ? default : OwnEcho[n],
            "gain step" => OwnEcho[n] * new Complex32(1.1f, 0.1f),
            _ => OwnEcho[n] * 1.012f,
        };
        SelfInterferenceCanceller canceller = new(sharedClock: true);
        double[] excess = Excess(canceller, Own, n => n < Change ? OwnEcho[n] : After(n), 25, ChangeBlock + 30);

        Assert.InRange(RiseDb(excess[^16..]), 0, 0.4);
        Assert.Equal((delay, true), (canceller.Status.DelaySamples, canceller.Status.Trained));
    }

    [Fact]
    public void RetrainsWhenAReflectionChanges()
    {
        Complex32[] changed = Echo(Own[..((ChangeBlock + 101) * Block)], 45, reflectionDb: -20);
        Complex32 EchoAt(int n) => n < Change ? OwnEcho[n] : changed[n];
        double[] excess = Excess(new(sharedClock: true), Own, EchoAt, 25, ChangeBlock + 100);

        Assert.InRange(RiseDb(excess[(ChangeBlock + 1)..(ChangeBlock + 2)]), 5, 10);
        Assert.InRange(RiseDb(excess[^16..]), 0, 0.5);
    }

    [Fact]
    public void AddsNothingOnceTheEchoHasGone()
    {
        SelfInterferenceCanceller canceller = new(sharedClock: true);
        double[] excess = Excess(canceller, Own, n => n < 20 * Block ? OwnEcho[n] : default, 25, 100);

        Assert.InRange(excess[20..].Max(), 0, 0.01);
        Assert.Equal(new(null, 0, false), canceller.Status);
    }

    [Fact]
    public void ReacquiringCostsNothingIfTheEchoHasStayed()
    {
        SelfInterferenceCanceller canceller = new(sharedClock: true);
        double[] excess = Excess(canceller, Own, n => OwnEcho[n], null, 30, block =>
        {
            if (block == 20)
            {
                canceller.Reacquire();
            }
        });

        Assert.InRange(excess[20..].Max(), 0, 0.01);
    }

    [Theory]
    [InlineData(1e-9f)]
    [InlineData(1e6f)]
    public void WorksAtAnyScale(float scale)
    {
        Complex32[] received = [.. OwnEcho.Take(20 * Block).Select((y, n) => (y + Noise[n]) * scale)];
        SelfInterferenceCanceller canceller = new(sharedClock: true);
        canceller.Sent(Own, 0);
        canceller.Cancel(received, 0);

        Assert.Equal(1, received[^(4 * Block)..].Average(y => (y * (1 / scale)).Power), 0.03);
    }

    [Fact]
    public void ResultsDoNotDependOnHowFarAheadTheStationWrites()
    {
        Complex32[] received = [.. Enumerable.Range(32, 20 * Block).Select(n => OwnEcho[n] + Noise[n])];
        Complex32[] again = [.. received];
        SelfInterferenceCanceller early = new(sharedClock: true), late = new(sharedClock: true);
        early.Sent(Own, 0);
        early.Cancel(received, 0);
        late.Sent(Own.AsSpan(0, SelfInterferenceCanceller.LookaheadSamples), 0);
        for (int first = 0; first < again.Length; first += Block)
        {
            int written = first + SelfInterferenceCanceller.LookaheadSamples;
            late.Sent(Own.AsSpan(written, Block), written);
            late.Cancel(again.AsSpan(first, Block), first);
        }

        Assert.True(late.Status.Trained);
        Assert.Equal(received, again);
    }

    [Fact]
    public void AllocatesNothingPerBlock()
    {
        Complex32[] received = [.. OwnEcho.Take(120 * Block).Select((y, n) => y + Noise[n])];
        SelfInterferenceCanceller canceller = new(sharedClock: true);
        canceller.Sent(Own, 0);
        canceller.Cancel(received.AsSpan(0, 40 * Block), 0);

        // A collection caused by another test disturbs the count, so the best of four stretches stands.
        Assert.Equal(0, Enumerable.Range(2, 4).Min(stretch =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            canceller.Cancel(received.AsSpan(stretch * 20 * Block, 20 * Block), stretch * 20 * Block);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }));
    }
}
