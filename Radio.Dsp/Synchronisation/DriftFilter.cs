namespace Radio.Dsp.Synchronisation;

/// <summary>
/// A Kalman filter for an offset that drifts at a steady rate, such as a clock's time or a carrier's phase.
/// It is fed the offset itself, not a loop's error, so a long delay in the feedback cannot make it unstable.
/// Times are in frames.
/// </summary>
/// <param name="offsetDeviation">The scatter of a good measurement of the offset.</param>
/// <param name="initialRateDeviation">How large the rate may be.</param>
/// <param name="stepSize">A surprise beyond this is a slip: the offset starts afresh and the rate is kept.</param>
/// <param name="period">The offset is known only modulo this; 0 if it does not wrap.</param>
internal sealed class DriftFilter(
    double offsetDeviation, double initialRateDeviation, double stepSize, double period = 0)
{
    // The filter settles to a line through about 3 times this many frames.
    private const double SettlingFrames = 14;

    private double _time;
    private double _offset;
    private double _offsetVariance;
    private double _covariance;
    private double _rateVariance = initialRateDeviation * initialRateDeviation;

    public bool HasOffset { get; private set; }

    public double Rate { get; private set; }

    public double OffsetAt(double time) => _offset + (Rate * (time - _time));

    /// <summary>Drops the offset and keeps the rate, which belongs to the oscillators.</summary>
    public void ForgetOffset() => HasOffset = false;

    public void MeasureOffset(double time, double offset, double deviation)
    {
        Advance(time);
        double surprise = period > 0 ? Math.IEEERemainder(offset - _offset, period) : offset - _offset;
        double variance = _offsetVariance + (deviation * deviation), spread = Math.Sqrt(variance);
        bool ambiguous = period > 0 && spread > period / 8;
        if (!HasOffset || ambiguous || Math.Abs(surprise) > stepSize + (4 * spread))
        {
            // A wrong rate looks like one slip after another, so each slip makes the rate less certain.
            _rateVariance = HasOffset
                ? Math.Max(ambiguous ? _rateVariance : 4 * _rateVariance, deviation * deviation)
                : _rateVariance;
            _rateVariance = Math.Min(_rateVariance, initialRateDeviation * initialRateDeviation);
            (_offset, _offsetVariance, _covariance, HasOffset) = (offset, deviation * deviation, 0, true);
            return;
        }

        Correct(_offsetVariance, _covariance, surprise, variance);
    }

    public void MeasureRate(double time, double rate, double deviation)
    {
        Advance(time);
        double surprise = rate - Rate, variance = _rateVariance + (deviation * deviation);
        if (surprise * surprise > 36 * variance)
        {
            (Rate, _rateVariance, _covariance, HasOffset) = (rate, deviation * deviation, 0, false);
            return;
        }

        Correct(_covariance, _rateVariance, surprise, variance);
    }

    private void Correct(double withOffset, double withRate, double surprise, double variance)
    {
        _offset += withOffset / variance * surprise;
        Rate += withRate / variance * surprise;
        _offsetVariance -= withOffset * withOffset / variance;
        _covariance -= withOffset * withRate / variance;
        _rateVariance -= withRate * withRate / variance;
    }

    private void Advance(double time)
    {
        double elapsed = HasOffset ? time - _time : 0;
        _offset += Rate * elapsed;
        _offsetVariance = HasOffset ? _offsetVariance + (elapsed * ((2 * _covariance) + (elapsed * _rateVariance))) : 0;
        _covariance = HasOffset ? _covariance + (elapsed * _rateVariance) : 0;
        _rateVariance += Math.Abs(elapsed) * offsetDeviation * offsetDeviation / Math.Pow(SettlingFrames, 4);
        _time = time;
    }
}
