using MathNet.Numerics;
using MathNet.Numerics.Integration;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>
/// How far a simulated bench's fading moves the rate of one run from the long-run rate. A run that is shorter than a
/// fade looks steady, so this cannot be read from its slots.
/// </summary>
internal static class FadingDeviation
{
    /// <summary>
    /// Bits of rate for each bit of one hop's capacity. The weaker of two hops sets the rate about half of the time.
    /// </summary>
    private const double RatePerCapacity = 0.6;

    // Beyond this many periods of the Doppler shift the correlation adds nothing more.
    private const double CorrelatedPeriods = 20;
    private const int IntegrationSteps = 400;

    /// <summary>Slower fading hardly moves a link during the sounding.</summary>
    private const double SlowHz = 2;

    public static bool IsSlow(LoopbackBench bench) => bench.Paths.Any(path => path.FadingHz is > 0 and < SlowHz);

    /// <summary>
    /// The standard deviation, in bits per cell, of the rate from <paramref name="sender"/> over that time.
    /// </summary>
    public static double Of(LoopbackBench bench, Gains gains, Station sender, double seconds)
    {
        Gains outward = sender == Station.A ? gains : gains.Mirrored();
        double Snr(LoopbackPath path) =>
            path.From == sender && path.To == Station.Relay ? outward.G1
            : path.From == Station.Relay && path.To == sender.Peer() ? outward.G4
            : path.From == sender && path.To == sender.Peer() ? outward.G6
            : 0;

        double variance = bench.Paths
            .Where(path => path.FadingHz > 0)
            .Sum(path => MeanCapacityVariance(path, Snr(path), seconds));
        return RatePerCapacity * Math.Sqrt(variance);
    }

    /// <summary>The variance of the mean of log2(1 + SNR) over that time.</summary>
    public static double MeanCapacityVariance(LoopbackPath path, double snr, double seconds)
    {
        // Rician power is close to a gamma variable of shape m, whose logarithm has the variance trigamma(m).
        double k = path.RicianKDb is double db ? Decibels.ToPower(db) : 0;
        double m = (k + 1) * (k + 1) / ((2 * k) + 1);
        double trigamma = (1 / m) + (1 / (2 * m * m)) + (1 / (6 * m * m * m));
        double bitsPerNeper = snr / (1 + snr) / Math.Log(2);

        // Clarke's model: the power's correlation is (2K·J0 + J0²) / (2K + 1), with J0 taken at 2π·f·τ.
        double Weighted(double lagSeconds)
        {
            double j0 = SpecialFunctions.BesselJ(0, Math.Tau * path.FadingHz * lagSeconds);
            return (1 - (lagSeconds / seconds)) * ((2 * k * j0) + (j0 * j0)) / ((2 * k) + 1);
        }

        double longestLag = Math.Min(seconds, CorrelatedPeriods / path.FadingHz);
        double integral = SimpsonRule.IntegrateComposite(Weighted, 0, longestLag, IntegrationSteps);
        return bitsPerNeper * bitsPerNeper * trigamma * Math.Max(0, 2 * integral / seconds);
    }
}
