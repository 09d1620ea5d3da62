using System.Runtime.InteropServices;
using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Dsp;

namespace Radio.Loopback.Physics;

/// <summary>A board from its antenna to just before its receive gain: y = Σ h·x + z, with z of unit power.</summary>
internal sealed class Receiver
{
    private readonly Complex32[] block = new Complex32[2 * Air.BlockSamples];
    private readonly Ray[] rays;
    private readonly GaussianNoise noise;
    private readonly Complex32? image;
    private readonly PhaseNoise? phaseNoise;
    private readonly double ticksPerSample;
    private long ticks;

    public Receiver(MediumSettings settings, Station station, Ray[] rays)
    {
        this.rays = rays;
        LoopbackBoard board = settings.Bench[station].Receive;
        noise = new GaussianNoise(new SeededRandom(settings.Seed, Draw.Noise, (int)station));
        var random = new SeededRandom(settings.Seed, Draw.Receiver, (int)station);
        Complex32 imagePhase = Complex32.Phasor(random.NextRadians());
        image = board.ImageDb is { } db ? imagePhase * (float)Decibels.ToAmplitude(db) : null;
        phaseNoise = board.PhaseNoiseDegrees > 0 ? new PhaseNoise(board.PhaseNoiseDegrees, settings.SampleRateHz, random) : null;
        ticksPerSample = 1 + (board.ClockPpm * 1e-6);
    }

    /// <summary>The whole runs of samples that it takes from where it stopped up to an air time.</summary>
    public ReadOnlySpan<Complex32> ReceiveUntil(long airSample)
    {
        int count = (int)((long)(airSample * ticksPerSample) - ticks) / Interpolator.RunSamples * Interpolator.RunSamples;
        Span<Complex32> samples = block.AsSpan(0, count);
        noise.Fill(MathF.Sqrt(0.5f), MemoryMarshal.Cast<Complex32, float>(samples));
        foreach (Ray ray in rays)
        {
            ray.Add(ticks, samples);
        }

        phaseNoise?.Apply(samples);
        if (image is { } mirror)
        {
            Kernels.AddImage(mirror, samples);
        }

        ticks += count;
        return samples;
    }
}
