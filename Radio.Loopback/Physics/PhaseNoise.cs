using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Radio.Dsp;

namespace Radio.Loopback.Physics;

/// <summary>An oscillator's phase error: Gaussian, with the spectrum of a one-pole filter, renewed every four samples.</summary>
internal sealed class PhaseNoise
{
    public const double CornerHz = 1000;

    private const int MostSteps = 2 * Air.BlockSamples / Kernels.SamplesPerVector;

    private readonly float[] cosines = new float[MostSteps];
    private readonly float[] sines = new float[MostSteps];
    private readonly GaussianNoise noise;
    private readonly float memory;
    private readonly float kickRadians;
    private float radians;

    public PhaseNoise(double rmsDegrees, double sampleRateHz, SeededRandom random)
    {
        // φ ← aφ + w has the variance var(w)/(1 - a²).
        noise = new GaussianNoise(random);
        memory = (float)Math.Exp(-Math.Tau * CornerHz * Kernels.SamplesPerVector / sampleRateHz);
        kickRadians = (float)(double.DegreesToRadians(rmsDegrees) * Math.Sqrt(1 - ((double)memory * memory)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<Complex32> samples)
    {
        int steps = samples.Length / Kernels.SamplesPerVector;
        Span<float> angles = sines.AsSpan(0, Air.RoundUp(steps, GaussianNoise.GroupSize));
        noise.Fill(kickRadians, angles);
        float latest = radians;
        foreach (ref float angle in angles[..steps])
        {
            angle = latest = (memory * latest) + angle;
        }

        radians = latest;
        Span<Vector256<float>> sin = MemoryMarshal.Cast<float, Vector256<float>>(angles);
        Span<Vector256<float>> cos = MemoryMarshal.Cast<float, Vector256<float>>(cosines.AsSpan());
        for (int i = 0; i < sin.Length; i++)
        {
            (sin[i], cos[i]) = Vector256.SinCos(sin[i]);
        }

        Kernels.Turn(cosines, sines, samples);
    }
}
