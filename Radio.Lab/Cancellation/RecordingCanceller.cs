using System.Numerics;
using System.Text.Json;
using Radio.Devices;
using Radio.Devices.SigMF;
using Radio.Dsp;
using Radio.Dsp.Cancellation;

namespace Radio.Lab.Cancellation;

/// <summary>
/// The scored part of a recording at each step of cancellation, without its DC, and the figures that follow from it.
/// </summary>
internal sealed record ScoredCancellation(
    CancellationResult Result, Complex32[] Received, Complex32[] AfterLinear, Complex32[] AfterAll);

/// <summary>
/// Fits the self-interference canceller on the first share of a pair of recordings, and scores it on the rest.
/// </summary>
internal static class RecordingCanceller
{
    public const int MostSamples = 1 << 22;

    /// <summary>
    /// Of a longer transmit recording, only this much either side of the received samples is searched.
    /// </summary>
    private const int SentMargin = 1 << 21;

    /// <summary>
    /// Unrelated signals of one kind match somewhere by their pilots or by chance, but a model of that match removes
    /// next to nothing from other samples. This much is an echo 12 dB under the rest of what was received.
    /// </summary>
    private const double LeastCancellationDb = 0.25;

    private const int LeastFittedSamples = 640;
    private const int LeastScoredSamples = 64;

    public static ScoredCancellation Score(
        SampleFile sent, SampleFile received, double fitShare, Action<string> onMessage)
    {
        double? sentRate = sent.Metadata.SampleRateHz;
        double? receivedRate = received.Metadata.SampleRateHz;
        if (Math.Abs((sentRate / receivedRate ?? 1) - 1) > 1e-6)
        {
            throw new BadInputException(
                $"The recordings' sample rates differ ({sentRate} and {receivedRate}). " +
                "Resample one to the rate of the other.");
        }

        int longest = Enumerable.Range(0, received.Metadata.Captures.Count).MaxBy(received.LengthOf);
        Capture capture = received.Metadata.Captures[longest];
        var y = new Complex32[Math.Min(received.LengthOf(longest), MostSamples)];
        received.Read(capture.FileIndex, y);
        if (y.Length < received.SampleCount)
        {
            onMessage($"Using {y.Length} unbroken samples of {received.DataPath}, from sample {capture.FileIndex}.");
        }

        long sentFirst = Math.Max(0, capture.StreamIndex - SentMargin);
        var x = new Complex32[Math.Clamp(sent.StreamEnd - sentFirst, 0, MostSamples + (2 * SentMargin))];
        sent.ReadStream(sentFirst, x);
        ScoredCancellation scored = Score(x, y, fitShare);
        return scored with
        {
            Result = scored.Result with
            {
                DelaySamples = scored.Result.DelaySamples + capture.StreamIndex - sentFirst,
                SampleRate = receivedRate ?? sentRate,
            },
        };
    }

    /// <summary>Rescales both arrays in place.</summary>
    public static ScoredCancellation Score(Complex32[] sent, Complex32[] received, double fitShare)
    {
        if (fitShare is not (> 0 and < 1))
        {
            throw new BadInputException(
                "--fit is the share of the recording to fit on, so it must lie between 0 and 1, such as 0.9; " +
                $"{fitShare} does not.");
        }

        Normalise(sent, "transmit");
        Complex removedDc = Normalise(received, "receive");
        RecordedEcho echo = new(sent, received);
        long delay = echo.FindDelay() ?? throw NoEcho();

        (int first, int end) = echo.Overlap(delay);
        int split = first + (int)(fitShare * (end - first));
        if (split - first < LeastFittedSamples || end - split < LeastScoredSamples)
        {
            throw new BadInputException($"The recordings overlap for only {Math.Max(0, end - first)} usable samples, "
                + $"and at least {LeastFittedSamples} must be fitted and "
                + $"{LeastScoredSamples} scored. Record for longer, or change --fit.");
        }

        (EchoFit linear, EchoFit full) = echo.Fit(delay, first, split);
        Complex32[] before = received[split..end];
        Complex32[] afterLinear = echo.Residual(linear, split, end);
        Complex32[] afterAll = echo.Residual(full, split, end);
        Complex dc = removedDc + RemoveMean(before);
        double power = Power(before);
        if (RatioDb(power, Math.Min(Power(afterLinear), Power(afterAll))) < LeastCancellationDb)
        {
            throw NoEcho();
        }

        CancellationResult result = new()
        {
            LinearDb = RatioDb(power, Power(afterLinear)),
            TotalDb = RatioDb(power, Power(afterAll)),
            DcDb = RatioDb(dc.Magnitude * dc.Magnitude, power),
            DelaySamples = delay,
            FittedSamples = split - first,
            ScoredSamples = end - split,
            Branches = [.. Enum.GetNames<EchoBranch>()
                .Take(full.Size.Branches)
                .Select(JsonNamingPolicy.SnakeCaseLower.ConvertName)],
            LinearTaps = EchoFilter.Taps,
            NonlinearTaps = full.Size.Branches > 1 ? (2 * full.Size.Reach) + 1 : 0,
            SampleRate = null,
        };
        return new(result, before, afterLinear, afterAll);
    }

    private static RunFailedException NoEcho() => new(
        "Found no echo: the transmitted signal is nowhere in the receive recording. " +
        "Check that the two were made together, at one rate and frequency, and that --format is right.");

    private static double RatioDb(double power, double other) =>
        Math.Round(Decibels.FromPower(power) - Decibels.FromPower(other), 2);

    private static double Power(Complex32[] samples) => samples.Average(sample => (double)sample.Power);

    private static Complex RemoveMean(Complex32[] samples)
    {
        Complex mean = samples.Aggregate(Complex.Zero, (sum, sample) => sum + sample.Wide) / samples.Length;
        foreach (ref Complex32 sample in samples.AsSpan())
        {
            sample = Complex32.From(sample.Wide - mean);
        }

        return mean;
    }

    /// <summary>
    /// Removes the mean and returns it on the new scale, on which a Gaussian signal has unit power while it is on,
    /// whatever its duty.
    /// </summary>
    private static Complex Normalise(Complex32[] samples, string name)
    {
        Complex mean = RemoveMean(samples);
        double second = 0, fourth = 0;
        foreach (Complex32 sample in samples)
        {
            double power = ((double)sample.Re * sample.Re) + ((double)sample.Im * sample.Im);
            second += power;
            fourth += power * power;
        }

        if (fourth == 0)
        {
            throw new BadInputException(
                $"The {name} recording holds no signal: its samples are all the same. Check the file.");
        }

        double scale = Math.Sqrt(2 * second / fourth);
        foreach (ref Complex32 sample in samples.AsSpan())
        {
            sample = Complex32.From(sample.Wide * scale);
        }

        return mean * scale;
    }
}
