using System.Numerics;
using System.Runtime.InteropServices;
using Radio.Dsp;
using Radio.Dsp.Interference;
using Radio.Dsp.Ofdm;
using Radio.Loopback.Physics;

namespace Radio.Tests.Dsp.Interference;

/// <summary>
/// Tones under an OFDM signal whose pilots repeat in every frame, with noise of unit power, at 2 MS/s.
/// </summary>
internal sealed class ToneScene(double signalDb, int seed = 1)
{
    public const double SampleRateHz = 2e6;
    public const int Block = ToneCanceller.BlockSamples;

    private const int FrameSymbols = 86;

    private static readonly int[] PilotColumns = [14, 21, 75, 82, 123, 130, 181, 188];

    private readonly GaussianNoise _noise = new(new SeededRandom(seed, Draw.Noise));
    private readonly OfdmModulator _modulator = new(Numerology.Standard);
    private readonly Cells _grid = new(FrameSymbols * Numerology.UsedSubcarriers);
    private readonly Complex32[] _frame = new Complex32[FrameSymbols * 272];
    private readonly Complex32[] _wanted = new Complex32[Block];
    private readonly Complex32[] _heard = new Complex32[Block];
    private int _used = FrameSymbols * 272;
    private long _airSample;
    private long _uncounted;

    public ToneCanceller Canceller { get; } = new();

    /// <summary>All tones together at a time in seconds. It is taken every sample.</summary>
    public Func<double, Complex> Tones { get; set; } = _ => 0;

    /// <summary>The link carries only its pilots.</summary>
    public bool Idle { get; set; }

    public double[] FrequenciesHz =>
        [.. Canceller.Tones.Where(tone => tone.IsConfirmed).Select(tone => tone.CyclesPerSample * SampleRateHz).Order()];

    public static Complex Tone(double levelDb, double hertz, double seconds) =>
        Complex.FromPolarCoordinates(Decibels.ToAmplitude(levelDb), Math.Tau * hertz * seconds);

    /// <summary>Loses samples, with or without the station's knowing how many.</summary>
    public void Lose(int samples, bool counted)
    {
        _airSample += samples;
        _uncounted += counted ? 0 : samples;
    }

    /// <summary>The power that the tones and their cancelling leave, in dB above the noise of the whole band.</summary>
    public double ResidueDb(double seconds, bool afterUnknownGap = false)
    {
        int blocks = (int)Math.Ceiling(seconds * SampleRateHz / Block);
        double energy = 0;
        for (int block = 0; block < blocks; block++, _airSample += Block)
        {
            _noise.Fill(MathF.Sqrt(0.5f), MemoryMarshal.Cast<Complex32, float>(_wanted.AsSpan()));
            for (int n = 0; n < Block; n++)
            {
                _wanted[n] += NextSignalSample();
                _heard[n] = _wanted[n] + Complex32.From(Tones((_airSample + n) / SampleRateHz));
            }

            Canceller.Cancel(_heard, _airSample - _uncounted, afterUnknownGap && block == 0);
            for (int n = 0; n < Block; n++)
            {
                energy += (_heard[n] - _wanted[n]).Power;
            }
        }

        return 10 * Math.Log10(energy / blocks / Block);
    }

    private Complex32 NextSignalSample()
    {
        if (_used == _frame.Length)
        {
            MakeFrame();
            _used = 0;
        }

        return _frame[_used++];
    }

    private void MakeFrame()
    {
        float amplitude = (float)Decibels.ToAmplitude(signalDb);
        _noise.Fill(Idle ? 0 : amplitude * MathF.Sqrt(0.5f), _grid.Re);
        _noise.Fill(Idle ? 0 : amplitude * MathF.Sqrt(0.5f), _grid.Im);
        Random signs = new(seed);
        for (int symbol = 0; symbol < FrameSymbols; symbol++)
        {
            foreach (int column in PilotColumns)
            {
                float pilot = signs.Next(2) == 0 ? amplitude : -amplitude;
                _grid[(symbol * Numerology.UsedSubcarriers) + column] = new(pilot, 0);
            }
        }

        _modulator.Modulate(_grid, default, _frame);
    }
}
