using System.Runtime.CompilerServices;

namespace Radio.Dsp.Interference;

/// <summary>How fast a tone may change: the variances that one segment adds, as shares of the tone's power.</summary>
internal readonly record struct Agility(double Amplitude, double Slope)
{
    /// <summary>At a Doppler shift θ the slope has a variance of θ²/2, and is renewed in about 2/θ segments.</summary>
    public static Agility OfFading(double radiansPerSegment) => new(0, Math.Pow(radiansPerSegment, 3) / 4);

    /// <summary>The slope moves only enough to follow a slow change of frequency, over a thousand segments.</summary>
    public static Agility OfJitter(double share) => new(share, share * 1e-6);
}

/// <summary>One segment's view of a tone. A variance of infinity marks a segment that was lost.</summary>
internal readonly record struct ToneMeasurement(Complex32 Amplitude, float Variance);

/// <summary>A Kalman filter for a tone's complex amplitude and its slope, with one step to a segment.</summary>
internal struct AmplitudeFilter(Agility agility, double amplitudeVariance, double slopeVariance)
{
    // A block whose mean error is this many variances shows a step. Noise alone does so once in 160,000 blocks.
    private const double StepScore = 12;

    private double _amplitudeVariance = amplitudeVariance;
    private double _covariance;
    private double _slopeVariance = slopeVariance;

    /// <summary>What it expects of the next segment.</summary>
    public Complex32 Amplitude { get; private set; }

    public Complex32 Slope { get; private set; }

    /// <summary>Makes it learn the amplitude afresh, but keep the slope.</summary>
    public void Doubt(double variance) => _amplitudeVariance += variance;

    /// <summary>Follows a change in the frequency against which the amplitude is measured.</summary>
    public void Retune(double radiansPerSegment) => Slope -= Amplitude * new Complex32(0, (float)radiansPerSegment);

    /// <summary>
    /// Doubts the amplitude if the coming block is too far from it: the tone has switched or slipped.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    public void AllowForStep(ReadOnlySpan<ToneMeasurement> block)
    {
        Complex32 error = default;
        float information = 0;
        for (int segment = 0; segment < block.Length; segment++)
        {
            float weight = 1 / block[segment].Variance;
            error += (block[segment].Amplitude - Amplitude - (Slope * segment)) * weight;
            information += weight;
        }

        double errorPower = (error * (1 / information)).Power;
        if (errorPower > StepScore * (_amplitudeVariance + (1 / information)))
        {
            Doubt(errorPower);
        }
    }

    /// <summary>
    /// Takes a block, and returns the weighted squared error of its forecasts. Each forecast ignores the segment
    /// just before, which shares an OFDM symbol with this one: a filter must earn nothing by following the signal.
    /// </summary>
    /// <param name="block">The measurements.</param>
    /// <param name="tonePower">The scale of its agility.</param>
    /// <param name="forecast">That for the block's first segment, and afterwards for the next block's.</param>
    [MethodImpl(Hot.Kernel)]
    public double Follow(ReadOnlySpan<ToneMeasurement> block, double tonePower, ref Complex32 forecast)
    {
        double cost = 0;
        foreach (ToneMeasurement measured in block)
        {
            cost += (measured.Amplitude - forecast).Power / measured.Variance;
            forecast = Amplitude + Slope;
            Correct(measured);
            Advance(tonePower);
        }

        return cost;
    }

    /// <summary>
    /// Estimates each segment's amplitude from the past and the whole block (the Bryson-Frazier smoother).
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    public readonly void Smooth(ReadOnlySpan<ToneMeasurement> block, double tonePower, Span<Complex32> amplitudes)
    {
        Span<AmplitudeFilter> before = stackalloc AmplitudeFilter[block.Length];
        AmplitudeFilter filter = this;
        for (int segment = 0; segment < block.Length; segment++)
        {
            before[segment] = filter;
            filter.Correct(block[segment]);
            filter.Advance(tonePower);
        }

        // The adjoint state: how the later segments pull on this one's amplitude and slope.
        Complex32 amplitudePull = default;
        Complex32 slopePull = default;
        for (int segment = block.Length - 1; segment >= 0; segment--)
        {
            AmplitudeFilter prior = before[segment];
            slopePull += amplitudePull;
            Complex32 innovation = block[segment].Amplitude - prior.Amplitude;
            float weight = (float)(1 / (prior._amplitudeVariance + block[segment].Variance));
            amplitudePull += (innovation - prior.Shift(amplitudePull, slopePull)) * weight;
            amplitudes[segment] = prior.Amplitude + prior.Shift(amplitudePull, slopePull);
        }
    }

    /// <summary>Moves on by one segment.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(double tonePower)
    {
        Amplitude += Slope;
        _amplitudeVariance += (2 * _covariance) + _slopeVariance + (agility.Amplitude * tonePower);
        _covariance += _slopeVariance;
        _slopeVariance += agility.Slope * tonePower;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Complex32 Shift(Complex32 amplitudePull, Complex32 slopePull) =>
        (amplitudePull * (float)_amplitudeVariance) + (slopePull * (float)_covariance);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Correct(ToneMeasurement measured)
    {
        double weight = 1 / (_amplitudeVariance + measured.Variance);
        double amplitudeGain = _amplitudeVariance * weight;
        double slopeGain = _covariance * weight;
        Complex32 innovation = measured.Amplitude - Amplitude;
        Amplitude += innovation * (float)amplitudeGain;
        Slope += innovation * (float)slopeGain;
        _slopeVariance -= slopeGain * _covariance;
        _covariance *= 1 - amplitudeGain;
        _amplitudeVariance *= 1 - amplitudeGain;
    }
}
