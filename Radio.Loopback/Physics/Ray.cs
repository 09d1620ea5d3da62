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

    // Between clocks further apart than this, one fractional delay cannot serve a whole run of samples.
    private const double WidestClockRatioForRuns = 500e-6;

    private readonly Complex32[] _ramp = new Complex32[Run];
    private readonly Complex32[] _interpolated = new Complex32[Run];
    private readonly Arrival _arrival;
    private readonly Transmitter _transmitter;
    private readonly BoardClock _listener;
    private readonly double _delayTicks;
    private readonly double _sentPerReceivedTick;
    private readonly double _turnsPerTick;
    private readonly double _carrierTurnsPerSample;
    private readonly double _secondsPerTick;
    private readonly double _stepAmplitude;
    private readonly double _usedShare;
    private readonly bool _wanders;
    private readonly bool _onlyScales;
    private Complex32 _turnPerRun;
    private double _amplitude;
    private Complex32 _fade;

    public Ray(
        MediumSettings settings, LoopbackPath path, Arrival arrival, Transmitter transmitter, BoardClock listener)
    {
        Path = path;
        _arrival = arrival;
        _transmitter = transmitter;
        _listener = listener;
        BoardClock sender = transmitter.Clock;
        _secondsPerTick = 1 / (settings.BoardRateHz * listener.TicksPerSample);
        _sentPerReceivedTick = sender.TicksPerSample / listener.TicksPerSample;
        _delayTicks = arrival.DelaySamples * settings.Oversample * sender.TicksPerSample;

        double offsetPpm = settings.Bench[path.From].Transmit.CarrierPpm - settings.Bench[path.To].Receive.CarrierPpm;
        _turnsPerTick = settings.CarrierHz(path.From) * offsetPpm * 1e-6 * _secondsPerTick;
        _carrierTurnsPerSample = settings.CarrierHz(path.From) / settings.BoardRateHz;
        _stepAmplitude = Decibels.ToAmplitude(path.StepDb);
        _usedShare = Numerology.UsedShare / settings.Oversample;
        _fade = FadeAt(0);
        _turnPerRun = Phasor(_turnsPerTick * Run);
        for (int i = 0; i < Run; i++)
        {
            _ramp[i] = Phasor(_turnsPerTick * i);
        }

        bool bothSteady = sender.Oscillator.IsSteady && listener.Oscillator.IsSteady;
        _wanders = !bothSteady && sender.Oscillator != listener.Oscillator;
        bool onSamples = _sentPerReceivedTick == 1 && double.IsInteger(_delayTicks);
        _onlyScales = onSamples && _turnsPerTick == 0 && arrival.Fading is null && !_wanders;
    }

    public LoopbackPath Path { get; }

    /// <summary>
    /// Sets the path's SNR in a used subcarrier; null is no path. A sender's power lies in the used share of the
    /// band and the noise in all of it, so h² = SNR·share.
    /// </summary>
    public void SetSnr(double? db) =>
        _amplitude = db is { } snr ? Math.Sqrt(Decibels.ToPower(snr) * _usedShare) : 0;

    /// <summary>Adds the ray to the receiver's next samples, which start at a tick of the receiver's clock.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Add(long firstTick, Span<Complex32> samples)
    {
        bool stepped = firstTick * _secondsPerTick >= Path.StepAtSeconds;
        Complex32 gain = Complex32.From(_arrival.RelativeGain * (stepped ? _amplitude * _stepAmplitude : _amplitude));
        double position = (firstTick * _sentPerReceivedTick) - _transmitter.FirstTick - _delayTicks;
        if (_onlyScales)
        {
            Kernels.AddScaled(_transmitter.Radiated[(int)position..], gain, samples);
            return;
        }

        double turns = _turnsPerTick * firstTick;
        double stride = _sentPerReceivedTick;
        if (_wanders)
        {
            Oscillator sender = _transmitter.Clock.Oscillator;
            double airSample = _listener.AirSampleOf(firstTick);
            double senderAhead = sender.AheadSamples(airSample);
            double listenerAhead = _listener.Oscillator.AheadSamples(airSample);
            double errorPerSample = sender.FrequencyError - _listener.Oscillator.FrequencyError;
            double frequencyError = errorPerSample / _listener.TicksPerSample;
            position += senderAhead - (listenerAhead * _sentPerReceivedTick);
            stride += frequencyError;
            turns += (senderAhead - listenerAhead) * _carrierTurnsPerSample;
            Retune(_turnsPerTick + (frequencyError * _carrierTurnsPerSample));
        }

        AddRuns(position, stride, gain * Phasor(turns), FadeAt(firstTick + samples.Length), samples);
    }

    private static Complex32 Phasor(double turns) => Complex32.Phasor(Math.Tau * (turns - Math.Floor(turns)));

    // The fading is drawn at the block's ends and joined by a line. Each run is exact at its middle.
    [MethodImpl(Hot.Kernel)]
    private void AddRuns(double position, double stride, Complex32 turn, Complex32 lastFade, Span<Complex32> samples)
    {
        ReadOnlySpan<Complex32> radiated = _transmitter.Radiated;
        Complex32 fadePerRun = (lastFade - _fade) * ((float)Run / samples.Length);
        Complex32 runFade = _fade + (fadePerRun * 0.5f);
        bool inRuns = Math.Abs(stride - 1) <= WidestClockRatioForRuns;
        position += inRuns ? (stride - 1) * (Run - 1) / 2 : 0;
        for (int first = 0; first < samples.Length; first += Run)
        {
            if (inRuns)
            {
                Interpolator.Run(radiated, position + (first * stride), _interpolated);
            }
            else
            {
                Interpolator.Resample(radiated, position + (first * stride), stride, _interpolated);
            }

            Kernels.AddTurned(_interpolated, _ramp, turn * runFade, samples.Slice(first, Run));
            turn *= _turnPerRun;
            runFade += fadePerRun;
        }

        _fade = lastFade;
    }

    // This runs for every block, so it takes the ramp from a recurrence and not from sines.
    private void Retune(double turnsPerTick)
    {
        Rotor rotor = new(0, Math.Tau * turnsPerTick);
        for (int i = 0; i < Run; i++)
        {
            _ramp[i] = rotor.Next();
        }

        _turnPerRun = rotor.Next();
    }

    private Complex32 FadeAt(long tick) =>
        _arrival.Fading is { } fading ? Complex32.From(fading.At(tick * _secondsPerTick)) : new(1, 0);
}
