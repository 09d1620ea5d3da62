using System.Numerics;
using System.Runtime.CompilerServices;
using Radio.Dsp.Ofdm;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Dsp.Estimation;

/// <summary>
/// The maximum-likelihood line through the phases of up to 256 values. Across subcarriers its slope is a delay,
/// and across symbols a frequency.
/// </summary>
internal sealed class ToneFit
{
    private const double BinRadians = Math.Tau / FftSize;

    private readonly Cells _padded = new(FftSize);
    private readonly Cells _spectrum = new(FftSize);

    /// <summary>Finds the slope that maximises |Σ v[i]·exp(-j·slope·(i - centre))|, and that sum's phase.</summary>
    public (double SlopeRadians, double PhaseRadians) Fit(
        ReadOnlySpan<Complex32> values, double centre, double largestSlopeRadians)
    {
        double slope = CoarseSlope(values, (int)(largestSlopeRadians / BinRadians));
        double phase = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            (slope, phase) = Refine(values, centre, slope);
        }

        return (slope, phase);
    }

    /// <summary>One Newton step on the squared magnitude of the sum.</summary>
    [MethodImpl(Hot.Kernel)]
    private static (double Slope, double Phase) Refine(ReadOnlySpan<Complex32> values, double centre, double slope)
    {
        Rotor rotor = new(slope * centre, -slope);
        Complex32 narrowSum = default, narrowMoment = default, narrowInertia = default;
        float x = (float)-centre;
        foreach (Complex32 value in values)
        {
            Complex32 turned = value * rotor.Next();
            narrowSum += turned;
            narrowMoment += turned * x;
            narrowInertia += turned * (x * x);
            x++;
        }

        (Complex sum, Complex moment, Complex reference) =
            (narrowSum.Wide, narrowMoment.Wide, narrowSum.Conjugate.Wide);
        double curvature = (narrowInertia.Wide * reference).Real - (moment * Complex.Conjugate(moment)).Real;
        double change = curvature > 0
            ? Math.Clamp((moment * reference).Imaginary / curvature, -2.0 / values.Length, 2.0 / values.Length)
            : 0;
        return (slope + change, (sum - (Complex.ImaginaryOne * change * moment)).Phase);
    }

    [MethodImpl(Hot.Kernel)]
    private double CoarseSlope(ReadOnlySpan<Complex32> values, int largestBin)
    {
        _padded.Clear();
        for (int i = 0; i < values.Length; i++)
        {
            _padded[i] = values[i];
        }

        Fft256.Forward(_padded.Re, _padded.Im, _spectrum.Re, _spectrum.Im);
        int best = 0;
        float bestPower = PowerAt(0);
        for (int bin = -largestBin; bin <= largestBin; bin++)
        {
            float power = PowerAt(bin);
            if (power > bestPower)
            {
                best = bin;
                bestPower = power;
            }
        }

        double below = Math.Sqrt(PowerAt(best - 1)), above = Math.Sqrt(PowerAt(best + 1));
        double peak = Math.Sqrt(bestPower);
        double bend = (2 * peak) - below - above;
        return (best + (bend > 0 ? Math.Clamp((above - below) / (2 * bend), -0.5, 0.5) : 0)) * BinRadians;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float PowerAt(int bin) => _spectrum[bin & (FftSize - 1)].Power;
}
