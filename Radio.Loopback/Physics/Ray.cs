using System.Numerics;
using System.Runtime.CompilerServices;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Dsp.Ofdm;

namespace Radio.Loopback.Physics;

/// <summary>
/// One arrival of a transmitter's signal at a receiver: delayed, taken at the receiver's clock, shifted by the
/// difference of their carriers, and scaled.
/// </summary>
internal sealed class Ray
{
    private const int Run = Interpolator.RunSamples;

    private readonly Complex32[] ramp = new Complex32[Run];
    private readonly Complex32[] interpolated = new Complex32[Run];
    private readonly Transmitter transmitter;
    private readonly Complex relativeGain;
    private readonly Fading? fading;
    private readonly double delayTicks;
    private readonly double sentPerReceivedTick;
    private readonly double turnsPerTick;
    private readonly Complex32 turnPerRun;
    private readonly double secondsPerTick;
    private readonly double stepAmplitude;
    private readonly bool onlyScales;
    private double amplitude;
    private Complex32 fade;

    /// <param name="settings">The whole channel.</param>
    /// <param name="path">The path that this ray is part of.</param>
    /// <param name="transmitter">The path's sender.</param>
    /// <param name="delaySamples">The ray's whole delay.</param>
    /// <param name="relativeGain">Its phase, and its share of the path's amplitude.</param>
    /// <param name="random">Draws its fading.</param>
    public Ray(MediumSettings settings, LoopbackPath path, Transmitter transmitter, double delaySamples, Complex relativeGain, SeededRandom random)
    {
        (Path, this.transmitter, this.relativeGain) = (path, transmitter, relativeGain);
        LoopbackBoard sender = settings.Bench[path.From].Transmit;
        LoopbackBoard listener = settings.Bench[path.To].Receive;
        double ticksPerSample = 1 + (listener.ClockPpm * 1e-6);
        secondsPerTick = 1 / (settings.SampleRateHz * ticksPerSample);
        sentPerReceivedTick = transmitter.TicksPerSample / ticksPerSample;
        delayTicks = delaySamples * transmitter.TicksPerSample;
        turnsPerTick = settings.CarrierHz(path.From) * (sender.CarrierPpm - listener.CarrierPpm) * 1e-6 * secondsPerTick;
        stepAmplitude = Decibels.ToAmplitude(path.StepDb);
        fading = path.FadingHz > 0 ? new Fading(path.FadingHz, path.RicianKDb, random) : null;
        fade = FadeAt(0);
        turnPerRun = Phasor(turnsPerTick * Run);
        onlyScales = sentPerReceivedTick == 1 && double.IsInteger(delayTicks) && turnsPerTick == 0 && fading is null;
        for (int i = 0; i < Run; i++)
        {
            ramp[i] = Phasor(turnsPerTick * i);
        }
    }

    public LoopbackPath Path { get; }

    /// <summary>
    /// Sets the path's SNR in a used subcarrier; null is no path. A sender's power lies in the used share of the
    /// band and the noise in all of it, so h² = SNR·share.
    /// </summary>
    public void SetSnr(double? db) => amplitude = db is { } snr ? Math.Sqrt(Decibels.ToPower(snr) * Numerology.UsedShare) : 0;

    /// <summary>Adds the ray to the receiver's next samples, which start at a tick of the receiver's clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(long firstTick, Span<Complex32> samples)
    {
        bool stepped = firstTick * secondsPerTick >= Path.StepAtSeconds;
        Complex32 gain = Complex32.From(relativeGain * (stepped ? amplitude * stepAmplitude : amplitude));
        ReadOnlySpan<Complex32> radiated = transmitter.Radiated;
        double position = (firstTick * sentPerReceivedTick) - transmitter.FirstTick - delayTicks;
        if (onlyScales)
        {
            Kernels.AddScaled(radiated[(int)position..], gain, samples);
            return;
        }

        // The fading is drawn at the block's ends and joined by a line. Each run is exact at its middle.
        Complex32 lastFade = FadeAt(firstTick + samples.Length);
        Complex32 fadePerRun = (lastFade - fade) * ((float)Run / samples.Length);
        Complex32 runFade = fade + (fadePerRun * 0.5f);
        Complex32 turn = gain * Phasor(turnsPerTick * firstTick);
        position += (sentPerReceivedTick - 1) * (Run - 1) / 2;
        for (int first = 0; first < samples.Length; first += Run)
        {
            Interpolator.Run(radiated, position + (first * sentPerReceivedTick), interpolated);
            Kernels.AddTurned(interpolated, ramp, turn * runFade, samples.Slice(first, Run));
            turn *= turnPerRun;
            runFade += fadePerRun;
        }

        fade = lastFade;
    }

    private static Complex32 Phasor(double turns) => Complex32.Phasor(Math.Tau * (turns - Math.Floor(turns)));

    private Complex32 FadeAt(long tick) => fading is null ? new(1, 0) : Complex32.From(fading.At(tick * secondsPerTick));
}
