using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Radio.Dsp.Cancellation;

/// <summary>Correlates one received block with the transmit history over a range of delays, a bounded step at a time.</summary>
/// <remarks>
/// The block is first levelled to unit power, so a delay's score |Σ conj(x)·y|² / Σ|x|² is about 1 by chance even where
/// somebody else's burst falls on ours, and about the number of matching samples for a strong echo.
/// </remarks>
internal sealed class DelaySearch(TransmitHistory history)
{
    public const int BlockSamples = 4096;

    private const int DelaysPerStep = CorrelationFft.Size - BlockSamples;
    private const int LevellingSamples = 128;
    private const double LeastScore = 50;

    /// <summary>Repeated sync symbols match one frame earlier too; only the random part tells the two delays apart.</summary>
    private const double MostRivalShare = 0.85;

    private readonly CorrelationFft fft = new();
    private readonly Cells block = new(CorrelationFft.Size);
    private readonly Cells sent = new(CorrelationFft.Size);
    private readonly Cells product = new(CorrelationFft.Size);
    private readonly double[] energyBefore = new double[CorrelationFft.Size + 1];
    private long blockFirst;
    private int blockLength;
    private long nextDelay = 1;
    private long lastDelay;
    private double rivalScore;
    private bool transformed;

    public bool Running => nextDelay <= lastDelay;

    /// <summary>Receive index minus transmit index of the best match so far.</summary>
    public long Delay { get; private set; }

    public double Score { get; private set; }

    /// <summary>The best match is beyond chance.</summary>
    public bool Found => Score > LeastScore;

    /// <summary>No distant delay matches nearly as well.</summary>
    public bool Unique => rivalScore < MostRivalShare * Score;

    public void Start(ReadOnlySpan<Complex32> received, long firstSample, long leastDelay, long mostDelay)
    {
        (blockFirst, blockLength, nextDelay, lastDelay) = (firstSample, received.Length, leastDelay, mostDelay);
        Score = rivalScore = 0;
        transformed = false;
        Planes.Split(received, default, block);
    }

    public void Stop() => nextDelay = lastDelay + 1;

    /// <summary>Tries the next 12,288 delays. False, at next to no cost, if the transmitter was silent for all of them.</summary>
    public bool Step()
    {
        int delays = (int)Math.Min(DelaysPerStep, lastDelay - nextDelay + 1);
        long longest = nextDelay + delays - 1;
        nextDelay += delays;
        if (!history.Read(blockFirst - longest, sent.Slice(0, delays + blockLength - 1)))
        {
            return false;
        }

        if (!transformed)
        {
            TransformBlock();
        }

        sent.Slice(delays + blockLength - 1, CorrelationFft.Size - delays - blockLength + 1).Clear();
        SumEnergies(delays + blockLength - 1);
        fft.Forward(sent);
        product.Clear();
        Planes.AddConjugateProduct(block, sent, product);
        fft.Inverse(product);
        RankDelays(delays, longest);
        return true;
    }

    private void TransformBlock()
    {
        Cells samples = block.Slice(0, blockLength);
        var mean = Complex32.From(Planes.Sum(samples) / blockLength);
        TensorPrimitives.Subtract(samples.Re, mean.Re, samples.Re);
        TensorPrimitives.Subtract(samples.Im, mean.Im, samples.Im);
        for (int first = 0; first < blockLength; first += LevellingSamples)
        {
            Cells part = samples.Slice(first, Math.Min(LevellingSamples, blockLength - first));
            double energy = Planes.Energy(part);
            float gain = energy > 0 ? (float)(Math.Sqrt(part.Length / energy) / CorrelationFft.Size) : 0;
            TensorPrimitives.Multiply(part.Re, gain, part.Re);
            TensorPrimitives.Multiply(part.Im, gain, part.Im);
        }

        block.Slice(blockLength, CorrelationFft.Size - blockLength).Clear();
        fft.Forward(block);
        transformed = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumEnergies(int count)
    {
        Span<float> re = sent.Re, im = sent.Im;
        double sum = 0;
        for (int n = 0; n < count; n++)
        {
            energyBefore[n + 1] = sum += (re[n] * re[n]) + (im[n] * im[n]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RankDelays(int delays, long longest)
    {
        // The floor keeps rounding errors from scoring where the transmitter was silent.
        double floor = 1e-6 * energyBefore[delays + blockLength - 1];
        Span<float> re = product.Re, im = product.Im;
        for (int k = 0; k < delays; k++)
        {
            double energy = energyBefore[k + blockLength] - energyBefore[k] + floor;
            double power = (re[k] * re[k]) + (im[k] * im[k]);
            if (power > rivalScore * energy)
            {
                Rank(longest - k, power / energy);
            }
        }
    }

    private void Rank(long delay, double score)
    {
        if (Math.Abs(delay - Delay) > EchoFilter.Taps)
        {
            rivalScore = Math.Min(score, Score);
        }

        if (score > Score)
        {
            (Delay, Score) = (delay, score);
        }
    }
}
