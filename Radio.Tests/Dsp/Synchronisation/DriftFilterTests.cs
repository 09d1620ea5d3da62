using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Radio.Dsp.Synchronisation;

namespace Radio.Tests.Dsp.Synchronisation;

public class DriftFilterTests
{
    private readonly Random _random = new(2);

    [Fact]
    public void FirstPointsGiveTheLeastSquaresLine()
    {
        double[] times = [0, 1, 2, 4, 5, 7], offsets = [.. times.Select(time => 500 + (1.1 * time) + Normal.Sample(_random, 0, 0.03))];
        DriftFilter filter = new(0.03, 2.5, 0.3);
        times.Zip(offsets).ToList().ForEach(point => filter.MeasureOffset(point.First, point.Second, 0.03));
        (double intercept, double slope) = Fit.Line(times, offsets);
        Assert.Equal(intercept + (slope * 50), filter.OffsetAt(50), 0.01);
    }

    [Fact]
    public void ASlipMovesTheOffsetAndKeepsTheRate()
    {
        DriftFilter filter = new(0.03, 2.5, 0.3);
        for (int frame = 0; frame <= 60; frame++)
        {
            filter.MeasureOffset(frame, (-0.9 * frame) + (frame == 60 ? 1 : 0) + Normal.Sample(_random, 0, 0.01), 0.03);
        }

        Assert.Equal((-0.9 * 100) + 1, filter.OffsetAt(100), 0.05);
    }

    [Fact]
    public void APhaseThatTurnsManyTimesAFrameIsUnwrappedByItsRate()
    {
        const double CyclesPerFrame = 1234.56789;
        DriftFilter filter = new(0.01, 20_000, 0.06, period: 1);
        for (int frame = 0; frame < 40; frame++)
        {
            filter.MeasureRate(frame, CyclesPerFrame + Normal.Sample(_random, 0, 0.02), 0.03);
            filter.MeasureOffset(
                frame, Math.IEEERemainder((CyclesPerFrame * frame) + Normal.Sample(_random, 0, 0.002), 1), 0.01);
        }

        Assert.Equal(0, Math.IEEERemainder(filter.OffsetAt(70) - (CyclesPerFrame * 70), 1), 0.005);
    }
}
