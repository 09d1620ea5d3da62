using Radio.Devices;
using Radio.Devices.SigMF;
using Radio.Dsp;
using Radio.Dsp.Cancellation;
using Radio.Lab.Cancellation;
using Radio.Tests.Support;
using static Radio.Tests.Dsp.Cancellation.EchoScene;

namespace Radio.Tests.Lab.Cancellation;

public sealed class RecordingCancellerTests
{
    [SkippableFact]
    public void CancelsARealRadiosEchoAndPlotsIt()
    {
        using var sent = SampleFile.Open(SharedFiles.Require("measured/self-interference-tx.cf32"));
        using var received = SampleFile.Open(SharedFiles.Require("measured/self-interference-rx.cf32"));
        using ScratchFolder folder = new();
        ScoredCancellation scored = RecordingCanceller.Score(sent, received, 0.9, Assert.Fail);
        CancellationFigure.Save(scored, folder.Root);

        // The receiver's noise lies 48.1 dB down, so anything better would be a fault in the scoring.
        Assert.InRange(scored.Result.LinearDb, 37.5, 38.5);
        Assert.InRange(scored.Result.TotalDb, 44.5, 48.1);
        Assert.Equal(11, scored.Result.DelaySamples);
        Assert.Contains("Whole model", File.ReadAllText(folder["spectra.svg"]), StringComparison.Ordinal);
        Assert.True(File.Exists(folder["spectra.png"]));
    }

    [Theory]
    [InlineData(0, 30_000, 3000f, 1e-5f)]
    [InlineData(50_000, 0, 1e-4f, 200f)]
    public void FindsAnyDelayAtAnyScale(int sentFirst, int receivedFirst, float sentScale, float receivedScale)
    {
        Complex32[] sent = [.. Own[sentFirst..100_000].Select(x => x * sentScale)];
        Complex32[] received = [.. Enumerable.Range(receivedFirst, 90_000).Select(
            n => (OwnEcho[n] + Noise[n] + new Complex32(400, 0)) * receivedScale)];
        CancellationResult result = RecordingCanceller.Score(sent, received, 0.8).Result;

        // The linear model leaves the noise, 2·(0.3·10^-1.5)² of the echo as distortion, and the image.
        double echo = OwnEcho.Average(y => y.Power);
        double unmodelled = Decibels.ToPower(45) * 2 * Math.Pow(0.3 * Decibels.ToPower(-15), 2);
        Assert.Equal(1 + sentFirst - receivedFirst, result.DelaySamples);
        Assert.Equal(Decibels.FromPower(echo), result.TotalDb, 0.2);
        Assert.Equal(Decibels.FromPower(echo / (1 + unmodelled + (1e-5 * echo))), result.LinearDb, 0.7);
        Assert.Equal(Decibels.FromPower(400 * 400 / echo), result.DcDb, 0.2);
    }

    [Fact]
    public void ScoresOnlyWhatItWasNotFittedOn()
    {
        Complex32[] received =
            [.. Enumerable.Range(0, 20_000).Select(n => (OwnEcho[n] * (n < 10_500 ? 1 : 1.1f)) + Noise[n])];

        Assert.Equal(
            Decibels.FromPower(11 * 11), RecordingCanceller.Score(Own[..20_000], received, 0.5).Result.TotalDb, 0.4);
    }

    [Fact]
    public void RefusesRecordingsThatCannotBeScored()
    {
        Assert.Throws<RunFailedException>(() => RecordingCanceller.Score(Own[..20_000], Far[..20_000], 0.9));
        Assert.Throws<BadInputException>(() => RecordingCanceller.Score(new Complex32[20_000], Far[..20_000], 0.9));
        Assert.Throws<BadInputException>(() => RecordingCanceller.Score(Own[..500], OwnEcho[..500], 0.9));
        Assert.Throws<BadInputException>(() => RecordingCanceller.Score(Own[..5000], OwnEcho[..5000], 1));
    }

    // A stretch that the two share by chance, as two stations' frames share their training, is a match but no echo.
    [Fact]
    public void AMatchThatCancelsNothingIsNoEcho()
    {
        Complex32[] received = [.. Far[..60_000]];
        Own.AsSpan(5784, 600).CopyTo(received.AsSpan(5000));
        float level = MathF.Sqrt(Far.Average(x => x.Power) / Own.Average(x => x.Power));
        Array.ForEach([.. Enumerable.Range(5000, 600)], n => received[n] *= 3 * level);
        Assert.NotNull(new RecordedEcho(Own.AsSpan(..60_000), [.. received]).FindDelay());
        var refusal = Assert.Throws<RunFailedException>(() => RecordingCanceller.Score(Own[..60_000], received, 0.9));
        Assert.StartsWith("Found no echo", refusal.Message);
    }

    [Fact]
    public void SpectrumPutsAToneInItsBin()
    {
        double[] spectrum = CancellationFigure.SpectrumDb(
            [.. Enumerable.Range(0, 1000).Select(n => Complex32.Phasor(2 * Math.PI * -5 * n / 64))], 64);

        Assert.Equal(32 - 5, Array.IndexOf(spectrum, spectrum.Max()));
        Assert.True(spectrum[32 + 5] < spectrum.Max() - 85);
    }
}
