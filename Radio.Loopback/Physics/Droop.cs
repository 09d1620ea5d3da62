using System.Runtime.CompilerServices;
using Radio.Dsp;
using Radio.Dsp.Ofdm;

namespace Radio.Loopback.Physics;

/// <summary>
/// A chain's filter that sags towards the band's edges, as an uncorrected CIC filter does. Its response at f cycles
/// a sample is (1 - a + a·cos 2πf)², and it delays by two samples.
/// </summary>
internal sealed class Droop
{
    private const int Memory = 4;

    private readonly Complex32[] _input = new Complex32[Memory + (2 * Air.BlockSamples)];
    private readonly float[] _taps;

    public Droop(double edgeLossDb)
    {
        float side = (float)Depth(edgeLossDb) / 2;
        float middle = 1 - (2 * side);
        _taps = [side * side, 2 * side * middle, (middle * middle) + (2 * side * side), 2 * side * middle, side * side];
    }

    /// <summary>The amplitude of the response.</summary>
    public static double Response(double edgeLossDb, double cyclesPerSample) =>
        Math.Pow(1 - (Depth(edgeLossDb) * (1 - double.CosPi(2 * cyclesPerSample))), 2);

    [MethodImpl(Hot.Kernel)]
    public void Apply(Span<Complex32> samples)
    {
        samples.CopyTo(_input.AsSpan(Memory));
        samples.Clear();
        for (int tap = 0; tap < _taps.Length; tap++)
        {
            Kernels.AddScaled(_input.AsSpan(tap), new(_taps[tap], 0), samples);
        }

        _input.AsSpan(samples.Length, Memory).CopyTo(_input);
    }

    // The a that gives this loss at the outermost subcarrier.
    private static double Depth(double edgeLossDb) =>
        (1 - Math.Sqrt(Decibels.ToAmplitude(-edgeLossDb))) / (1 - double.CosPi(Numerology.UsedShare));
}
