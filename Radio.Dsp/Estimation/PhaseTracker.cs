using System.Runtime.CompilerServices;

namespace Radio.Dsp.Estimation;

/// <summary>
/// Follows one transmitter's phase through a frame from its pilots: a straight line, and a wander around it that
/// is believed only as far as it has stood out from the noise. With clean oscillators it thus adds no noise.
/// </summary>
internal sealed class PhaseTracker(int symbols)
{
    private const double LargestRadiansPerSymbol = 1;

    private readonly ToneFit _fit = new();
    private readonly Complex32[] _sums = new Complex32[symbols];
    private readonly float[] _wander = new float[symbols];
    private readonly float[] _filteredVariance = new float[symbols];
    private double _wanderVariance;
    private double _neighbourCovariance;
    private int _frames;

    /// <summary>The line's phase in the middle of the frame.</summary>
    public double MiddleRadians { get; private set; }

    public double RadiansPerSymbol { get; private set; }

    /// <summary>Each symbol's phase, less the line.</summary>
    public ReadOnlySpan<float> WanderRadians => _wander;

    /// <summary>The noise per cell in this frame's pilots, distortion from their neighbours included.</summary>
    public float Noise { get; private set; }

    /// <summary>The variance of the wander that the pilots fail to follow, in squared radians.</summary>
    public double UntrackedVariance { get; private set; }

    public void Forget() => _frames = 0;

    /// <param name="pilots">The received pilots, symbol by symbol, with their own signs removed.</param>
    /// <param name="channel">The channel at each pilot's subcarrier.</param>
    [MethodImpl(Hot.Kernel)]
    public void Follow(ReadOnlySpan<Complex32> pilots, ReadOnlySpan<Complex32> channel)
    {
        float weight = 1e-30f;
        _sums.AsSpan().Clear();
        for (int pilot = 0; pilot < channel.Length; pilot++)
        {
            weight += channel[pilot].Power;
            for (int symbol = 0; symbol < symbols; symbol++)
            {
                _sums[symbol] += pilots[(symbol * channel.Length) + pilot] * channel[pilot].Conjugate;
            }
        }

        double middle = (symbols - 1) / 2.0, residue = 0;
        (RadiansPerSymbol, MiddleRadians) = _fit.Fit(_sums, middle, LargestRadiansPerSymbol);
        Rotor rotor = new(MiddleRadians - (RadiansPerSymbol * middle), RadiansPerSymbol);
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            Complex32 line = rotor.Next();
            _wander[symbol] = (_sums[symbol] * line.Conjugate).Im / weight;
            Complex32 turned = line * new Complex32(1, _wander[symbol]);
            for (int pilot = 0; pilot < channel.Length; pilot++)
            {
                residue += (pilots[(symbol * channel.Length) + pilot] - (channel[pilot] * turned)).Power;
            }
        }

        // Each symbol's phase took one real dimension, half a cell, of its pilots.
        Noise = (float)(residue / (symbols * (channel.Length - 0.5)));
        Smooth((Noise / (2.0 * weight)) + 1e-12);
    }

    /// <summary>A Rauch-Tung-Striebel smoother for a first-order wander whose size and memory are learnt over frames.</summary>
    private void Smooth(double measurementVariance)
    {
        Learn(measurementVariance);
        double doubt = 3 * measurementVariance * Math.Sqrt(2.0 / (symbols * _frames));
        if (!(_wanderVariance > doubt))
        {
            _wander.AsSpan().Clear();
            UntrackedVariance = 0;
            return;
        }

        double memory = Math.Clamp(_neighbourCovariance / _wanderVariance, 0, 0.99);
        double innovation = _wanderVariance * (1 - (memory * memory));
        double estimate = 0, variance = _wanderVariance;
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            double predicted = (memory * memory * variance) + innovation, gain = predicted / (predicted + measurementVariance);
            estimate = (memory * estimate) + (gain * (_wander[symbol] - (memory * estimate)));
            variance = (1 - gain) * predicted;
            (_wander[symbol], _filteredVariance[symbol]) = ((float)estimate, (float)variance);
        }

        for (int symbol = symbols - 2; symbol >= 0; symbol--)
        {
            double gain = memory * _filteredVariance[symbol] / ((memory * memory * _filteredVariance[symbol]) + innovation);
            _wander[symbol] += (float)(gain * (_wander[symbol + 1] - (memory * _wander[symbol])));
        }

        UntrackedVariance = variance;
    }

    private void Learn(double measurementVariance)
    {
        double power = 0, neighbours = 0;
        for (int symbol = 1; symbol < symbols; symbol++)
        {
            power += _wander[symbol] * _wander[symbol] / (symbols - 1);
            neighbours += _wander[symbol] * _wander[symbol - 1] / (symbols - 1);
        }

        // A frame far steadier than the average shows that the average is stale, as it is after a fault.
        _frames = power > _wanderVariance / 8 ? Math.Min(_frames + 1, 16) : 1;
        _wanderVariance = _frames == 1 ? power - measurementVariance : double.Lerp(_wanderVariance, power - measurementVariance, 1.0 / _frames);
        _neighbourCovariance = _frames == 1 ? neighbours : double.Lerp(_neighbourCovariance, neighbours, 1.0 / _frames);
    }
}
