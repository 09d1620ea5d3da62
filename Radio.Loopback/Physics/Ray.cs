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

    private readonly Complex32[] _ramp = new Complex32[Run];
    private readonly Complex32[] _interpolated = new Complex32[Run];
    private readonly Transmitter _transmitter;
    private readonly Complex _relativeGain;
    private readonly Fading? _fading;
    private readonly double _delayTicks;
    private readonly double _sentPerReceivedTick;
    private readonly double _turnsPerTick;
    private readonly Complex32 _turnPerRun;
    private readonly double _secondsPerTick;
    private readonly double _stepAmplitude;
    private readonly bool _onlyScales;
    private double _amplitude;
    private Complex32 _fade;

    /// <param name="settings">The whole channel.</param>
    /// <param name="path">The path that this ray is part of.</param>
    /// <param name="transmitter">The path's sender.</param>
    /// <param name="delaySamples">The ray's whole delay.</param>
    /// <param name="relativeGain">Its phase, and its share of the path's amplitude.</param>
    /// <param name="random">Draws its fading.</param>
    public Ray(MediumSettings settings, LoopbackPath path, Transmitter transmitter, double delaySamples, Complex relativeGain, SeededRandom random)
    {
        (Path, _transmitter, _relativeGain) = (path, transmitter, relativeGain);
        LoopbackBoard sender = settings.Bench[path.From].Transmit;
        LoopbackBoard listener = settings.Bench[path.To].Receive;
        double ticksPerSample = 1 + (listener.ClockPpm * 1e-6);
        _secondsPerTick = 1 / (settings.SampleRateHz * ticksPerSample);
        _sentPerReceivedTick = transmitter.TicksPerSample / ticksPerSample;
        _delayTicks = delaySamples * transmitter.TicksPerSample;
        _turnsPerTick = settings.CarrierHz(path.From) * (sender.CarrierPpm - listener.CarrierPpm) * 1e-6 * _secondsPerTick;
        _stepAmplitude = Decibels.ToAmplitude(path.StepDb);
        _fading = path.FadingHz > 0 ? new Fading(path.FadingHz, path.RicianKDb, random) : null;
        _fade = FadeAt(0);
        _turnPerRun = Phasor(_turnsPerTick * Run);
        _onlyScales = _sentPerReceivedTick == 1 && double.IsInteger(_delayTicks) && _turnsPerTick == 0 && _fading is null;
        for (int i = 0; i < Run; i++)
        {
            _ramp[i] = Phasor(_turnsPerTick * i);
        }
    }

    public LoopbackPath Path { get; }

    /// <summary>
    /// Sets the path's SNR in a used subcarrier; null is no path. A sender's power lies in the used share of the
    /// band and the noise in all of it, so h² = SNR·share.
    /// </summary>
    public void SetSnr(double? db) => _amplitude = db is { } snr ? Math.Sqrt(Decibels.ToPower(snr) * Numerology.UsedShare) : 0;

    /// <summary>Adds the ray to the receiver's next samples, which start at a tick of the receiver's clock.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Add(long firstTick, Span<Complex32> samples)
    {
        bool stepped = firstTick * _secondsPerTick >= Path.StepAtSeconds;
        Complex32 gain = Complex32.From(_relativeGain * (stepped ? _amplitude * _stepAmplitude : _amplitude));
        ReadOnlySpan<Complex32> radiated = _transmitter.Radiated;
        double position = (firstTick * _sentPerReceivedTick) - _transmitter.FirstTick - _delayTicks;
        if (_onlyScales)
        {
            Kernels.AddScaled(radiated[(int)position..], gain, samples);
            return;
        }

        // The fading is drawn at the block's ends and joined by a line. Each run is exact at its middle.
        Complex32 lastFade = FadeAt(firstTick + samples.Length);
        Complex32 fadePerRun = (lastFade - _fade) * ((float)Run / samples.Length);
        Complex32 runFade = _fade + (fadePerRun * 0.5f);
        Complex32 turn = gain * Phasor(_turnsPerTick * firstTick);
        position += (_sentPerReceivedTick - 1) * (Run - 1) / 2;
        for (int first = 0; first < samples.Length; first += Run)
        {
            Interpolator.Run(radiated, position + (first * _sentPerReceivedTick), _interpolated);
            Kernels.AddTurned(_interpolated, _ramp, turn * runFade, samples.Slice(first, Run));
            turn *= _turnPerRun;
            runFade += fadePerRun;
        }

        _fade = lastFade;
    }

    private static Complex32 Phasor(double turns) => Complex32.Phasor(Math.Tau * (turns - Math.Floor(turns)));

    private Complex32 FadeAt(long tick) => _fading is null ? new(1, 0) : Complex32.From(_fading.At(tick * _secondsPerTick));
}
