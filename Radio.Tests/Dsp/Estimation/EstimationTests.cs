using System.Numerics;
using MathNet.Numerics.Distributions;
using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Link.Frames;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Dsp.Estimation;

public class EstimationTests
{
    private static readonly Cells Training = References.Sync(Station.A);

    private readonly Random _random = new(5);

    [Fact]
    public void ToneFitReachesTheCramerRaoBound()
    {
        const int Count = 78;
        const double Noise = 0.25;
        ToneFit fit = new();
        double error = Enumerable.Range(0, 500).Average(_ =>
        {
            double slope = (2 * _random.NextDouble()) - 1;
            Complex32[] values = [.. Enumerable.Range(0, Count).Select(i => Complex32.Phasor(1 + (slope * i)) + Signals.Gaussian(_random, Noise))];
            return Math.Pow(fit.Fit(values, 0, 1.1).SlopeRadians - slope, 2);
        });
        Assert.InRange(error / (6 * Noise / (Count * ((Count * Count) - 1.0))), 0.8, 1.25);
    }

    [Fact]
    public void BasisIsOrthonormalToItsLastShape()
    {
        Complex32[] coefficients = [.. Enumerable.Range(0, DelayBasis.Size).Select(_ => Signals.Gaussian(_random, 1))], again = new Complex32[DelayBasis.Size];
        Cells row = new(208);
        DelayBasis.Even.Expand(coefficients, row);
        DelayBasis.Even.Project(Signals.Fill(208, column => Training[column].Power > 0 ? row[column] : default), again);
        Assert.All(coefficients.Zip(again), pair => Assert.InRange((pair.First - pair.Second).Power, 0, 1e-8));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    [InlineData(45)]
    public void TrackerErrorIsASmallShareOfTheNoiseWhileClocksMoveTheChannel(double snrDb)
    {
        double noise = Decibels.ToPower(-snrDb);
        ChannelTracker tracker = new(Training);
        double[] errors = [.. Enumerable.Range(0, 60).Select(_ =>
        {
            double delay = _random.NextDouble();
            Complex phase = Complex.FromPolarCoordinates(1, Math.Tau * _random.NextDouble());
            return Train(tracker, Signals.Response((delay, phase), (delay + 1.5, 0.4 * phase), (delay + 9.3, new Complex(0, 0.2) * phase)), noise) / noise;
        })];
        Assert.InRange(errors[30..].Average(), 0, 0.03);
    }

    [Fact]
    public void TrackerFollowsASuddenChangeWithinAFrame()
    {
        const double Noise = 1e-3;
        ChannelTracker tracker = new(Training);
        for (int frame = 0; frame < 40; frame++)
        {
            Train(tracker, Signals.Response((0, 1)), Noise);
        }

        Assert.InRange(Train(tracker, Signals.Response((0, 0.35), (3, 0.1)), Noise), 0, 0.2 * Noise);
    }

    [Theory]
    [InlineData(0, 0.02)]
    [InlineData(0.1, 0.13)]
    public void PhaseTrackerBelievesWanderOnlyWhereThereIsSome(double wanderRadians, double errorOverNoise)
    {
        // Taking each symbol's four pilots at their word would leave an eighth of the noise.
        const double Noise = 0.01;
        PhaseTracker tracker = new(78);
        Complex32[] channel = [new(1, 0), new(0, 1), new(-1, 0), new(0, -1)];
        double[] errors = [.. Enumerable.Range(0, 30).Select(_ =>
        {
            double[] phases = [.. Enumerable.Range(0, 78).Select(symbol => 0.4 + (0.05 * symbol) + Normal.Sample(_random, 0, wanderRadians))];
            tracker.Follow([.. phases.SelectMany(phase => channel.Select(gain => (gain * Complex32.Phasor(phase)) + Signals.Gaussian(_random, Noise)))], channel);
            CellChannel found = new(78);
            found.SetPhases(tracker.MiddleRadians, tracker.RadiansPerSymbol, tracker.WanderRadians);
            Assert.InRange(tracker.Noise / Noise, 0.75, 1.3);
            return phases.Select((phase, symbol) => (double)(found.SymbolPhasors[symbol] - Complex32.Phasor(phase)).Power).Average();
        })];
        Assert.InRange(errors[5..].Average() / Noise, 0, errorOverNoise);
    }

    [Fact]
    public void RunningLevelIgnoresAnOutlierAndFollowsAStep()
    {
        RunningLevel level = new(0.07);
        double After(double value, int readings)
        {
            for (int i = 0; i < readings; i++)
            {
                level.Add(value * Normal.Sample(_random, 1, 0.06));
            }

            return level.Value / value;
        }

        Assert.InRange(After(1, 50), 0.97, 1.03);
        After(100, 1);
        Assert.InRange(After(1, 1), 0.97, 1.03);
        Assert.InRange(After(8, 3), 0.85, 1.15);
    }

    private double Train(ChannelTracker tracker, Cells channel, double noise)
    {
        tracker.Train(
            Signals.Fill(208, column => (channel[column] * Training[column]) + Signals.Gaussian(_random, noise)));
        return Signals.MeanSquaredError(tracker.Response, channel);
    }
}
