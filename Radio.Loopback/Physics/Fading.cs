using System.Numerics;
using Radio.Dsp;

namespace Radio.Loopback.Physics;

/// <summary>Clarke's model: a steady part plus equal waves from all round, with a mean power of 1.</summary>
internal sealed class Fading
{
    private const int Waves = 24;

    private readonly double[] radiansPerSecond = new double[Waves];
    private readonly double[] startRadians = new double[Waves];
    private readonly double steadyAmplitude;
    private readonly double waveAmplitude;

    public Fading(double dopplerHz, double? ricianKDb, SeededRandom random)
    {
        double k = ricianKDb is { } db ? Decibels.ToPower(db) : 0;
        steadyAmplitude = Math.Sqrt(k / (k + 1));
        waveAmplitude = Math.Sqrt(1 / ((k + 1) * Waves));
        for (int wave = 0; wave < Waves; wave++)
        {
            // One wave from each slice of a half circle, so that no two share a Doppler shift.
            double bearing = Math.PI * (wave + 0.25 + (0.5 * random.NextUniform())) / Waves;
            radiansPerSecond[wave] = Math.Tau * dopplerHz * Math.Cos(bearing);
            startRadians[wave] = random.NextRadians();
        }
    }

    public Complex At(double seconds)
    {
        Complex sum = Complex.Zero;
        for (int wave = 0; wave < Waves; wave++)
        {
            (double sin, double cos) = Math.SinCos(startRadians[wave] + (radiansPerSecond[wave] * seconds));
            sum += new Complex(cos, sin);
        }

        return steadyAmplitude + (waveAmplitude * sum);
    }
}
