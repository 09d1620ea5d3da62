namespace Radio.Dsp.Estimation;

/// <summary>
/// A Rauch-Tung-Striebel smoother for a phase's first-order wander, whose size and memory it learns over frames. It
/// believes the wander only as far as that has stood out from the noise, so with clean oscillators it adds no noise.
/// </summary>
internal sealed class WanderSmoother(int symbols)
{
    private const int MemoryFrames = 16;

    // The wander must stand this many deviations of its own estimate above zero.
    private const double Significance = 3;

    // A memory of 1 would be a constant, which the line through the frame has already taken.
    private const double LongestMemory = 0.99;

    // A frame this much steadier than the average shows that the average is stale, as it is after a fault.
    private const double StaleRatio = 8;

    private readonly float[] _filteredVariance = new float[symbols];
    private double _wanderVariance;
    private double _neighbourCovariance;
    private int _frames;

    /// <summary>The variance of the wander that is not followed, in squared radians.</summary>
    public double UntrackedVariance { get; private set; }

    public void Forget() => _frames = 0;

    /// <summary>Replaces each symbol's measured phase by its estimate.</summary>
    public void Smooth(Span<float> wander, double measurementVariance)
    {
        Learn(wander, measurementVariance);
        double doubt = Significance * measurementVariance * Math.Sqrt(2.0 / (symbols * _frames));
        if (!(_wanderVariance > doubt))
        {
            wander.Clear();
            UntrackedVariance = 0;
            return;
        }

        double memory = Math.Clamp(_neighbourCovariance / _wanderVariance, 0, LongestMemory);
        double innovation = _wanderVariance * (1 - (memory * memory));
        double estimate = 0, variance = _wanderVariance;
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            double predicted = (memory * memory * variance) + innovation;
            double gain = predicted / (predicted + measurementVariance);
            estimate = (memory * estimate) + (gain * (wander[symbol] - (memory * estimate)));
            variance = (1 - gain) * predicted;
            wander[symbol] = (float)estimate;
            _filteredVariance[symbol] = (float)variance;
        }

        for (int symbol = symbols - 2; symbol >= 0; symbol--)
        {
            double predicted = (memory * memory * _filteredVariance[symbol]) + innovation;
            double gain = memory * _filteredVariance[symbol] / predicted;
            wander[symbol] += (float)(gain * (wander[symbol + 1] - (memory * wander[symbol])));
        }

        UntrackedVariance = variance;
    }

    private void Learn(ReadOnlySpan<float> wander, double measurementVariance)
    {
        double power = 0, neighbours = 0;
        for (int symbol = 1; symbol < symbols; symbol++)
        {
            power += wander[symbol] * wander[symbol] / (symbols - 1);
            neighbours += wander[symbol] * wander[symbol - 1] / (symbols - 1);
        }

        _frames = power > _wanderVariance / StaleRatio ? Math.Min(_frames + 1, MemoryFrames) : 1;
        double excess = power - measurementVariance;
        _wanderVariance = _frames == 1 ? excess : double.Lerp(_wanderVariance, excess, 1.0 / _frames);
        _neighbourCovariance = _frames == 1 ? neighbours : double.Lerp(_neighbourCovariance, neighbours, 1.0 / _frames);
    }
}
