using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Radio.Devices;
using Radio.Devices.FrontEnd;
using Radio.Devices.Profiles;
using Radio.Devices.Text;
using Radio.Dsp;

namespace Radio.Loopback.Physics;

/// <summary>A stranger's tone or noise at one receiver, steady or in bursts with exponential pauses.</summary>
internal sealed class Interferer
{
    private readonly Complex32[] _signal = new Complex32[2 * Air.BlockSamples];
    private readonly LoopbackInterferer _model;
    private readonly SeededRandom _random;
    private readonly GaussianNoise _noise;
    private readonly Fading? _fading;
    private readonly double _ticksPerSecond;
    private readonly Complex _amplitude;
    private double _onTick;
    private double _offTick;

    public Interferer(LoopbackInterferer model, double sampleRateHz, Oversampling oversampling, SeededRandom random)
    {
        if (model.ToneHz is { } toneHz && Math.Abs(toneHz) > sampleRateHz / 2)
        {
            throw new BadInputException(
                $"The interferer's tone at {Quantity.Frequency(toneHz)} lies outside the band. " +
                $"Give its distance from the centre, within {Quantity.Frequency(sampleRateHz / 2)} either way.");
        }

        _model = model with { ToneHz = model.ToneHz + oversampling.OffsetHz(sampleRateHz) };
        _random = random;
        _ticksPerSecond = sampleRateHz * oversampling.Factor;
        _noise = new GaussianNoise(random);
        _fading = model.FadingHz > 0 ? new Fading(model.FadingHz, model.RicianKDb, random) : null;

        // The level is against the noise within the modem's rate. A tone lies wholly there, and noise only in part.
        double share = model.ToneHz is null ? 1 : 1.0 / oversampling.Factor;
        double magnitude = Decibels.ToAmplitude(model.LevelDb) * Math.Sqrt(share);
        _amplitude = Complex.FromPolarCoordinates(magnitude, random.NextRadians());
        _offTick = model.FromSeconds * _ticksPerSecond;
        DrawNextBurst();
    }

    /// <summary>Adds it to the receiver's next samples, which start at a tick of the receiver's clock.</summary>
    public void Add(long firstTick, Span<Complex32> samples)
    {
        long endTick = firstTick + samples.Length;
        if (_onTick >= endTick)
        {
            return;
        }

        Span<Complex32> signal = _signal.AsSpan(0, samples.Length);
        Generate(firstTick, signal);
        while (_onTick < endTick)
        {
            int from = (int)Math.Max(_onTick - firstTick, 0);
            int until = (int)Math.Clamp(_offTick - firstTick, from, samples.Length);
            AddFaded(firstTick + from, signal[from..until], samples[from..until]);
            if (_offTick > endTick)
            {
                break;
            }

            DrawNextBurst();
        }
    }

    private void DrawNextBurst()
    {
        double lastTick = _model.UntilSeconds * _ticksPerSecond;
        double lengthTicks = (_model.BurstSeconds ?? double.PositiveInfinity) * _ticksPerSecond;
        double meanPauseTicks = _model.BurstSeconds is null ? 0 : lengthTicks * (1 - _model.Duty) / _model.Duty;
        double start = _offTick + (meanPauseTicks * _random.NextExponential());
        _onTick = start < lastTick ? start : double.PositiveInfinity;
        _offTick = Math.Min(start + lengthTicks, lastTick);
    }

    // The signal at unit power.
    [MethodImpl(Hot.Kernel)]
    private void Generate(long firstTick, Span<Complex32> signal)
    {
        if (_model.ToneHz is not { } startHz)
        {
            _noise.Fill(MathF.Sqrt(0.5f), MemoryMarshal.Cast<Complex32, float>(signal));
            return;
        }

        double seconds = firstTick / _ticksPerSecond;
        double turns = seconds * (startHz + (_model.DriftHzPerSecond * seconds / 2));
        double middleSeconds = seconds + (signal.Length / _ticksPerSecond / 2);
        double turnsPerTick = (startHz + (_model.DriftHzPerSecond * middleSeconds)) / _ticksPerSecond;
        Rotor rotor = new(Math.Tau * (turns - Math.Floor(turns)), Math.Tau * turnsPerTick);
        foreach (ref Complex32 sample in signal)
        {
            sample = rotor.Next();
        }
    }

    [MethodImpl(Hot.Kernel)]
    private void AddFaded(long firstTick, ReadOnlySpan<Complex32> signal, Span<Complex32> samples)
    {
        Complex32 gain = GainAt(firstTick);
        Complex32 step = (GainAt(firstTick + samples.Length) - gain) * (1f / samples.Length);
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] += signal[i] * (gain + (step * i));
        }
    }

    private Complex32 GainAt(long tick) => Complex32.From(_amplitude * (_fading?.At(tick / _ticksPerSecond) ?? 1));
}
