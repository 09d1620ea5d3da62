using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Radio.Devices.Profiles;
using Radio.Dsp;

namespace Radio.Loopback.Physics;

/// <summary>
/// An oscillator's phase error: Gaussian, with the spectrum of a one-pole filter, renewed every four samples.
/// </summary>
internal sealed class PhaseNoise
{
    public const double CornerHz = 1000;

    private const int MostSteps = 2 * Air.BlockSamples / Kernels.SamplesPerVector;

    private readonly float[] _cosines = new float[MostSteps];
    private readonly float[] _sines = new float[MostSteps];
    private readonly GaussianNoise _noise;
    private readonly float _memory;
    private readonly float _kickRadians;
    private float _radians;

    private PhaseNoise(double rmsDegrees, double sampleRateHz, SeededRandom random)
    {
        // φ ← aφ + w has the variance var(w)/(1 - a²).
        _noise = new GaussianNoise(random);
        _memory = (float)Math.Exp(-Math.Tau * CornerHz * Kernels.SamplesPerVector / sampleRateHz);
        _kickRadians = (float)(double.DegreesToRadians(rmsDegrees) * Math.Sqrt(1 - ((double)_memory * _memory)));
    }

    /// <summary>Null for a board that has none.</summary>
    public static PhaseNoise? Of(LoopbackBoard board, double sampleRateHz, SeededRandom random) =>
        board.PhaseNoiseDegrees > 0 ? new PhaseNoise(board.PhaseNoiseDegrees, sampleRateHz, random) : null;

    [MethodImpl(Hot.Kernel)]
    public void Apply(Span<Complex32> samples)
    {
        int steps = samples.Length / Kernels.SamplesPerVector;
        Span<float> angles = _sines.AsSpan(0, Air.RoundUp(steps, GaussianNoise.GroupSize));
        _noise.Fill(_kickRadians, angles);
        float latest = _radians;
        foreach (ref float angle in angles[..steps])
        {
            angle = latest = (_memory * latest) + angle;
        }

        _radians = latest;
        Span<Vector256<float>> sin = MemoryMarshal.Cast<float, Vector256<float>>(angles);
        Span<Vector256<float>> cos = MemoryMarshal.Cast<float, Vector256<float>>(_cosines.AsSpan());
        for (int i = 0; i < sin.Length; i++)
        {
            (sin[i], cos[i]) = Vector256.SinCos(sin[i]);
        }

        Kernels.Turn(_cosines, _sines, samples);
    }
}
