using Radio.Devices.Soapy.Streaming;

namespace Radio.Tests.Devices.Soapy;

public class RateMeterTests
{
    private const double RateHz = 2e6;
    private const int TransferSamples = 16_384;

    [Theory]
    [InlineData(0.003)]
    [InlineData(-0.04)]
    [InlineData(-0.5)]
    [InlineData(1)]
    public void FindsASteadyErrorThroughJitterAndAPause(double error) =>
        Assert.Equal(1, Measure(error, pauseLosesSamples: true)!.Value / error, 0.05);

    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(50e-6, true)]
    public void APauseOrACrystalIsNoError(double error, bool pauseLosesSamples) =>
        Assert.Null(Measure(error, pauseLosesSamples));

    /// <summary>Ten seconds of reads that are up to 3 ms late, with a pause from 4 s to 5.5 s.</summary>
    private static double? Measure(double error, bool pauseLosesSamples)
    {
        RateMeter meter = new(RateHz);
        Random random = new(1);
        long sample = 0;
        for (double seconds = 0; seconds < 10; seconds += TransferSamples / (RateHz * (1 + error)))
        {
            bool paused = seconds is >= 4 and < 5.5;
            if (!(paused && pauseLosesSamples))
            {
                sample += TransferSamples;
                meter.Add(sample, paused ? 5.5 : seconds + (0.003 * Math.Pow(random.NextDouble(), 3)));
            }
        }

        return meter.Error;
    }
}
