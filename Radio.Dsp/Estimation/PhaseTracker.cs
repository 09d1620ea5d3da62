using System.Runtime.CompilerServices;

namespace Radio.Dsp.Estimation;

/// <summary>
/// Follows one transmitter's phase through a frame, from pilots on the same subcarriers in every symbol: a straight
/// line, and a wander around it. The channel's size and shape are taken to hold still.
/// </summary>
internal sealed class PhaseTracker(int symbols)
{
    // 0.15 subcarrier, beyond which the cells' interference with each other has spoilt the frame anyway.
    private const double LargestRadiansPerSymbol = 1;

    private readonly ToneFit _fit = new();
    private readonly WanderSmoother _smoother = new(symbols);
    private readonly Complex32[] _sums = new Complex32[symbols];
    private readonly float[] _wander = new float[symbols];

    /// <summary>The line's phase in the middle of the frame.</summary>
    public double MiddleRadians { get; private set; }

    public double RadiansPerSymbol { get; private set; }

    /// <summary>Each symbol's phase, less the line.</summary>
    public ReadOnlySpan<float> WanderRadians => _wander;

    /// <summary>The noise per cell in this frame's pilots, distortion from their neighbours included.</summary>
    public float Noise { get; private set; }

    /// <summary>The variance of the wander that the pilots fail to follow, in squared radians.</summary>
    public double UntrackedVariance => _smoother.UntrackedVariance;

    public void Forget() => _smoother.Forget();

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
        _smoother.Smooth(_wander, (Noise / (2.0 * weight)) + 1e-12);
    }
}
