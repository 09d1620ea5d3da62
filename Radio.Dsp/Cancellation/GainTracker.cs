using System.Numerics;

namespace Radio.Dsp.Cancellation;

/// <summary>
/// Follows the one complex factor between the model and the echo. A gain step or a drifting phase changes only that,
/// and one unknown is learnt far sooner than the whole model.
/// </summary>
/// <param name="stepScore">An error of this many variances is a step, not noise.</param>
internal sealed class GainTracker(double stepScore)
{
    private const double Keep = 1 - (1.0 / 64);
    private const double RecentKeep = 1 - (1.0 / 6);

    private double _information;
    private double _recentInformation;
    private Complex _recentCorrelation;

    public Complex Gain { get; private set; } = 1;

    public void Reset(Complex gain)
    {
        Gain = gain;
        _information = 0;
        _recentInformation = 0;
        _recentCorrelation = 0;
    }

    /// <summary>
    /// Takes one block's Σ conj(m)·e / σ² and Σ|m|² / σ², for the model's output m and the residual e.
    /// </summary>
    /// <returns>Whether this block alone shows a step.</returns>
    public bool Update(Complex correlation, double blockInformation)
    {
        if (!(blockInformation > 0))
        {
            return false;
        }

        _information = (Keep * _information) + blockInformation;
        _recentInformation = (RecentKeep * _recentInformation) + blockInformation;
        _recentCorrelation = (RecentKeep * _recentCorrelation) + correlation;
        bool stepped = IsStep(correlation, blockInformation);
        if (stepped)
        {
            _information = blockInformation;
            _recentInformation = blockInformation;
            _recentCorrelation = correlation;
        }
        else if (IsStep(_recentCorrelation, _recentInformation))
        {
            _information = _recentInformation;
            correlation = _recentCorrelation;
        }

        Complex change = correlation / _information;
        Gain += change;
        _recentCorrelation -= change * _recentInformation;
        return stepped;
    }

    private bool IsStep(Complex correlation, double information) =>
        correlation.Magnitude * correlation.Magnitude > stepScore * information;
}
