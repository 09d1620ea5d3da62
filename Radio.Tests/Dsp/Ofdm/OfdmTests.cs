using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Tests.Support;

namespace Radio.Tests.Dsp.Ofdm;

public class OfdmTests
{
    private const int Symbols = 12;

    private static Cells Grid()
    {
        Random random = new(3);
        return Signals.Fill(Symbols * 208, _ => Signals.Gaussian(random, 1));
    }

    // A clock error of 40 ppm leaves interference between subcarriers near -47 dB, which only a resampler would remove.
    [Theory]
    [InlineData(1000, 0, 0, 0, -100)]
    [InlineData(1000.37, 0, 0.0613, 0.2, -100)]
    [InlineData(999.5, 40e-6, -0.11, 0.7, -45)]
    public void DemodulatorRecoversTheCellsOfTheContinuousSignal(
        double start, double stretch, double cyclesPerSample, double phaseCycles, double errorDb)
    {
        FrameTiming timing = new(start, stretch, cyclesPerSample, phaseCycles);
        Cells sent = Grid(), received = new(sent.Length);
        new OfdmDemodulator(Numerology.Standard).Demodulate(Signals.Sampled(sent, timing, timing.FirstSample(Symbols, Numerology.Standard), Symbols * 272), timing, received);
        Assert.InRange(Decibels.FromPower(Signals.MeanSquaredError(sent, received)), -200, errorDb);
    }

    [Theory]
    [InlineData(1000, 0, 0, 0, -100)]
    [InlineData(1000.37, -40e-6, 0.0613, 0.2, -45)]
    public void ModulatorGivesTheContinuousSignal(
        double start, double stretch, double cyclesPerSample, double phaseCycles, double errorDb)
    {
        FrameTiming timing = new(start, stretch, cyclesPerSample, phaseCycles);
        Complex32[] samples = new Complex32[Symbols * 272], expected = Signals.Sampled(
            Grid(), timing, timing.FirstSample(Symbols, Numerology.Standard), samples.Length);
        new OfdmModulator(Numerology.Standard).Modulate(Grid(), timing, samples);

        // Symbols change on whole samples, so the sample at each edge may belong to the neighbour.
        double error = Enumerable.Range(0, samples.Length).Where(n => n % 272 is > 0 and < 271).Average(n => (samples[n] - expected[n]).Power);
        Assert.InRange(Decibels.FromPower(error), -200, errorDb);
        Assert.InRange(samples.Average(sample => sample.Power), 0.93, 1.07);
    }
}
