using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Radio.Dsp.Cancellation;

/// <summary>
/// Correlates one received block with the transmit history over a range of delays, a bounded step at a time.
/// </summary>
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

    /// <summary>
    /// Repeated sync symbols match one frame earlier too; only the random part tells the two delays apart.
    /// </summary>
    private const double MostRivalShare = 0.85;

    private readonly CorrelationFft _fft = new();
    private readonly Cells _block = new(CorrelationFft.Size);
    private readonly Cells _sent = new(CorrelationFft.Size);
    private readonly Cells _product = new(CorrelationFft.Size);
    private readonly double[] _energyBefore = new double[CorrelationFft.Size + 1];
    private long _blockFirst;
    private int _blockLength;
    private long _nextDelay = 1;
    private long _lastDelay;
    private double _rivalScore;
    private bool _transformed;

    public bool Running => _nextDelay <= _lastDelay;

    /// <summary>Receive index minus transmit index of the best match so far.</summary>
    public long Delay { get; private set; }

    public double Score { get; private set; }

    /// <summary>The best match is beyond chance.</summary>
    public bool Found => Score > LeastScore;

    /// <summary>No distant delay matches nearly as well.</summary>
    public bool Unique => _rivalScore < MostRivalShare * Score;

    public void Start(ReadOnlySpan<Complex32> received, long firstSample, long leastDelay, long mostDelay)
    {
        _blockFirst = firstSample;
        _blockLength = received.Length;
        _nextDelay = leastDelay;
        _lastDelay = mostDelay;
        Score = _rivalScore = 0;
        _transformed = false;
        Planes.Split(received, default, _block);
    }

    public void Stop() => _nextDelay = _lastDelay + 1;

    /// <summary>
    /// Tries the next 12,288 delays. False, at next to no cost, if the transmitter was silent for all of them.
    /// </summary>
    public bool Step()
    {
        int delays = (int)Math.Min(DelaysPerStep, _lastDelay - _nextDelay + 1);
        long longest = _nextDelay + delays - 1;
        _nextDelay += delays;
        if (!history.Read(_blockFirst - longest, _sent.Slice(0, delays + _blockLength - 1)))
        {
            return false;
        }

        if (!_transformed)
        {
            TransformBlock();
        }

        _sent.Slice(delays + _blockLength - 1, CorrelationFft.Size - delays - _blockLength + 1).Clear();
        SumEnergies(delays + _blockLength - 1);
        _fft.Forward(_sent);
        _product.Clear();
        Planes.AddConjugateProduct(_block, _sent, _product);
        _fft.Inverse(_product);
        RankDelays(delays, longest);
        return true;
    }

    private void TransformBlock()
    {
        Cells samples = _block.Slice(0, _blockLength);
        var mean = Complex32.From(Planes.Sum(samples) / _blockLength);
        TensorPrimitives.Subtract(samples.Re, mean.Re, samples.Re);
        TensorPrimitives.Subtract(samples.Im, mean.Im, samples.Im);
        for (int first = 0; first < _blockLength; first += LevellingSamples)
        {
            Cells part = samples.Slice(first, Math.Min(LevellingSamples, _blockLength - first));
            double energy = Planes.Energy(part);
            float gain = energy > 0 ? (float)(Math.Sqrt(part.Length / energy) / CorrelationFft.Size) : 0;
            TensorPrimitives.Multiply(part.Re, gain, part.Re);
            TensorPrimitives.Multiply(part.Im, gain, part.Im);
        }

        _block.Slice(_blockLength, CorrelationFft.Size - _blockLength).Clear();
        _fft.Forward(_block);
        _transformed = true;
    }

    [MethodImpl(Hot.Kernel)]
    private void SumEnergies(int count)
    {
        Span<float> re = _sent.Re, im = _sent.Im;
        double sum = 0;
        for (int n = 0; n < count; n++)
        {
            _energyBefore[n + 1] = sum += (re[n] * re[n]) + (im[n] * im[n]);
        }
    }

    [MethodImpl(Hot.Kernel)]
    private void RankDelays(int delays, long longest)
    {
        // The floor keeps rounding errors from scoring where the transmitter was silent.
        double floor = 1e-6 * _energyBefore[delays + _blockLength - 1];
        Span<float> re = _product.Re, im = _product.Im;
        for (int k = 0; k < delays; k++)
        {
            double energy = _energyBefore[k + _blockLength] - _energyBefore[k] + floor;
            double power = (re[k] * re[k]) + (im[k] * im[k]);
            if (power > _rivalScore * energy)
            {
                Rank(longest - k, power / energy);
            }
        }
    }

    private void Rank(long delay, double score)
    {
        if (Math.Abs(delay - Delay) > EchoFilter.Taps)
        {
            _rivalScore = Math.Min(score, Score);
        }

        if (score > Score)
        {
            Delay = delay;
            Score = score;
        }
    }
}
