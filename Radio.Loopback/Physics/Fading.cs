using System.Numerics;
using Radio.Dsp;

namespace Radio.Loopback.Physics;

/// <summary>Clarke's model: a steady part plus equal waves from all round, with a mean power of 1.</summary>
internal sealed class Fading
{
    private const int Waves = 24;

    private readonly double[] _radiansPerSecond = new double[Waves];
    private readonly double[] _startRadians = new double[Waves];
    private readonly double _steadyAmplitude;
    private readonly double _waveAmplitude;

    public Fading(double dopplerHz, double? ricianKDb, SeededRandom random)
    {
        double k = ricianKDb is { } db ? Decibels.ToPower(db) : 0;
        _steadyAmplitude = Math.Sqrt(k / (k + 1));
        _waveAmplitude = Math.Sqrt(1 / ((k + 1) * Waves));
        for (int wave = 0; wave < Waves; wave++)
        {
            // One wave from each slice of a half circle, so that no two share a Doppler shift.
            double bearing = Math.PI * (wave + 0.25 + (0.5 * random.NextUniform())) / Waves;
            _radiansPerSecond[wave] = Math.Tau * dopplerHz * Math.Cos(bearing);
            _startRadians[wave] = random.NextRadians();
        }
    }

    public Complex At(double seconds)
    {
        Complex sum = Complex.Zero;
        for (int wave = 0; wave < Waves; wave++)
        {
            (double sin, double cos) = Math.SinCos(_startRadians[wave] + (_radiansPerSecond[wave] * seconds));
            sum += new Complex(cos, sin);
        }

        return _steadyAmplitude + (_waveAmplitude * sum);
    }
}
