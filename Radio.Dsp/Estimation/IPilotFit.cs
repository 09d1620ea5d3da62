namespace Radio.Dsp.Estimation;

/// <summary>
/// Turns a channel as its training showed it, and a frame's pilots, into the channel of each data cell.
/// </summary>
internal interface IPilotFit
{
    /// <summary>The phase of a straight line through the frame, in its middle, against the training's.</summary>
    double MiddleRadians { get; }

    double RadiansPerSymbol { get; }

    /// <summary>Each symbol's phase, less the line.</summary>
    ReadOnlySpan<float> WanderRadians { get; }

    /// <summary>The variance of the wander that the pilots fail to follow, in squared radians.</summary>
    double UntrackedVariance { get; }

    /// <summary>The noise per cell in this frame's pilots, between bursts, with their neighbours' distortion.</summary>
    float Noise { get; }

    /// <summary>The channel's mean power over the frame and the band.</summary>
    float Power { get; }

    /// <summary>The power of what the fit leaves of each pilot; empty where it does not tell.</summary>
    ReadOnlySpan<float> Residuals { get; }

    /// <summary>One term of the channel in the <see cref="DelayBasis"/>, without the frame's delay and phase.</summary>
    ReadOnlySpan<Complex32> Coefficients(int term);

    void Forget();

    /// <param name="pilots">The received pilots, symbol by symbol, with their own signs removed.</param>
    /// <param name="columnNoise">Each subcarrier's noise, relative to the floor.</param>
    /// <param name="channel">Receives the result.</param>
    void Fit(ReadOnlySpan<Complex32> pilots, ReadOnlySpan<float> columnNoise, CellChannel channel);
}
