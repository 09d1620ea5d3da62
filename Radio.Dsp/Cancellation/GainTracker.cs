using System.Numerics;

namespace Radio.Dsp.Cancellation;

/// <summary>
/// Follows the one complex factor between the model and the echo. A gain step or a drifting phase changes only that,
/// and one unknown is learnt far sooner than the whole model.
/// </summary>
internal sealed class GainTracker
{
    private const double Keep = 1 - (1.0 / 64);
    private const double RecentKeep = 1 - (1.0 / 6);

    /// <summary>An error of this many variances is a step, not noise.</summary>
    private const double StepScore = 12;

    private double information;
    private double recentInformation;
    private Complex recentCorrelation;

    public Complex Gain { get; private set; } = 1;

    public void Reset(Complex gain) => (Gain, information, recentInformation, recentCorrelation) = (gain, 0, 0, 0);

    /// <summary>Takes one block's Σ conj(m)·e / σ² and Σ|m|² / σ², for the model's output m and the residual e.</summary>
    /// <returns>Whether this block alone shows a step.</returns>
    public bool Update(Complex correlation, double blockInformation)
    {
        if (!(blockInformation > 0))
        {
            return false;
        }

        information = (Keep * information) + blockInformation;
        recentInformation = (RecentKeep * recentInformation) + blockInformation;
        recentCorrelation = (RecentKeep * recentCorrelation) + correlation;
        bool stepped = IsStep(correlation, blockInformation);
        if (stepped)
        {
            (information, recentInformation, recentCorrelation) = (blockInformation, blockInformation, correlation);
        }
        else if (IsStep(recentCorrelation, recentInformation))
        {
            (information, correlation) = (recentInformation, recentCorrelation);
        }

        Complex change = correlation / information;
        Gain += change;
        recentCorrelation -= change * recentInformation;
        return stepped;
    }

    private static bool IsStep(Complex correlation, double information) => correlation.Magnitude * correlation.Magnitude > StepScore * information;
}
