using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Theory;

namespace Radio.Loopback.Physics;

/// <summary>
/// A board from its converter to its antenna, with the recent past of what it radiated. Its samples are counted in
/// ticks of its own clock, from air time zero.
/// </summary>
internal sealed class Transmitter
{
    private const int LookAheadTicks = Interpolator.Reach + 2;

    private readonly LoopbackBoard _board;
    private readonly Complex32? _image;
    private readonly PhaseNoise? _phaseNoise;
    private readonly float _levelOfFullScale;
    private readonly Complex32[] _radiated;
    private readonly int _pastTicks;
    private long _ticks;

    public Transmitter(MediumSettings settings, Station station, int longestDelaySamples)
    {
        _board = settings.Bench[station].Transmit;
        var random = new SeededRandom(settings.Seed, Draw.Transmitter, (int)station);
        Complex32 imagePhase = Complex32.Phasor(random.NextRadians());
        _image = _board.TxImageDb is { } db ? imagePhase * (float)Decibels.ToAmplitude(db) : null;
        _phaseNoise = _board.PhaseNoiseDegrees > 0 ? new PhaseNoise(_board.PhaseNoiseDegrees, settings.SampleRateHz, random) : null;
        _levelOfFullScale = (float)Decibels.ToAmplitude(_board.TxLevelDbfs ?? StationProfile.DefaultTxLevelDbfs);
        TicksPerSample = 1 + (_board.ClockPpm * 1e-6);

        // A receiver may lag the air by a run, and this transmitter lead it by a run and its look-ahead.
        _pastTicks = longestDelaySamples + (4 * Interpolator.RunSamples);
        _radiated = new Complex32[(2 * _pastTicks) + (4 * Air.BlockSamples)];
        FirstTick = -_pastTicks;
    }

    public double TicksPerSample { get; }

    /// <summary>The tick of the first sample in <see cref="Radiated"/>.</summary>
    public long FirstTick { get; private set; }

    public ReadOnlySpan<Complex32> Radiated => _radiated.AsSpan(0, (int)(_ticks - FirstTick));

    /// <summary>How many more samples it must send before every receiver can reach an air time.</summary>
    public int TicksUntil(long airSample) =>
        Air.RoundUp((int)((long)(airSample * TicksPerSample) + LookAheadTicks - _ticks), Interpolator.RunSamples);

    /// <summary>Room for the next samples. Fill it, then pass it to <see cref="Radiate"/>.</summary>
    public Span<Complex32> Next(int count)
    {
        if (Radiated.Length + count > _radiated.Length)
        {
            Radiated[^_pastTicks..].CopyTo(_radiated);
            FirstTick = _ticks - _pastTicks;
        }

        _ticks += count;
        return _radiated.AsSpan(Radiated.Length - count, count);
    }

    public void Radiate(Span<Complex32> samples)
    {
        if (_board.Bits is { } bits)
        {
            float steps = 1 << (bits - 1);
            Kernels.Quantise(_levelOfFullScale * steps, default, steps - 1, 1 / (_levelOfFullScale * steps), samples);
        }

        if (_image is { } mirror)
        {
            Kernels.AddImage(mirror, samples);
        }

        _phaseNoise?.Apply(samples);
        if (_board.Compression > 0)
        {
            Kernels.Compress((float)_board.Compression * _levelOfFullScale * _levelOfFullScale, samples);
        }
    }
}
