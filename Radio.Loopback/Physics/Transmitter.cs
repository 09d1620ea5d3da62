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
    private readonly Complex32? _leak;
    private readonly PhaseNoise? _phaseNoise;
    private readonly Droop? _droop;
    private readonly float _levelOfFullScale;
    private readonly Complex32[] _radiated;
    private readonly int _pastTicks;
    private long _ticks;

    public Transmitter(MediumSettings settings, Station station, BoardClock clock, double longestDelaySamples)
    {
        _board = settings.Bench[station].Transmit;
        var random = new SeededRandom(settings.Seed, Draw.Transmitter, (int)station);
        Complex32 imagePhase = Complex32.Phasor(random.NextRadians());
        _image = _board.TxImageDb is { } db ? imagePhase * (float)Decibels.ToAmplitude(db) : null;
        _phaseNoise = PhaseNoise.Of(_board, settings.BoardRateHz, random);
        Complex32 leakPhase = Complex32.Phasor(random.NextRadians());
        _leak = _board.LeakDbc is { } dbc ? leakPhase * (float)Decibels.ToAmplitude(dbc) : null;
        _droop = _board.DroopDb > 0 ? new Droop(_board.DroopDb) : null;
        _levelOfFullScale = (float)Decibels.ToAmplitude(_board.TxLevelDbfs ?? StationProfile.DefaultTxLevelDbfs);
        Clock = clock;
        Deafness = settings.Duplex == Duplex.Half ? new Deafness(settings, station) : null;

        // A receiver may lag the air by a run, and this transmitter lead it by a run and its look-ahead.
        _pastTicks = (int)(longestDelaySamples * clock.TicksPerSample) + 1 + (4 * Interpolator.RunSamples);
        _radiated = new Complex32[(2 * _pastTicks) + (4 * Air.BlockSamples)];
        FirstTick = -_pastTicks;
    }

    public BoardClock Clock { get; }

    /// <summary>In half duplex, what it does to its own board's receiver.</summary>
    public Deafness? Deafness { get; }

    /// <summary>The tick of the first sample in <see cref="Radiated"/>.</summary>
    public long FirstTick { get; private set; }

    public ReadOnlySpan<Complex32> Radiated => _radiated.AsSpan(0, (int)(_ticks - FirstTick));

    /// <summary>How many more samples it must send before every receiver can reach an air time.</summary>
    public int TicksUntil(long airSample) =>
        Air.RoundUp((int)(Clock.TicksAt(airSample) + LookAheadTicks - _ticks), Interpolator.RunSamples);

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
        Deafness?.NoteSent(samples, _ticks - samples.Length);
        if (_board.TxSwapsIq)
        {
            Kernels.SwapIq(samples);
        }

        _droop?.Apply(samples);
        if (_board.Bits is { } bits)
        {
            float steps = 1 << (bits - 1);
            Kernels.Quantise(_levelOfFullScale * steps, default, steps - 1, 1 / (_levelOfFullScale * steps), samples);
        }

        if (_image is { } mirror)
        {
            Kernels.AddImage(mirror, samples);
        }

        if (_leak is { } carrier)
        {
            Kernels.AddConstant(carrier, samples);
        }

        _phaseNoise?.Apply(samples);
        if (_board.Compression > 0)
        {
            Kernels.Compress((float)_board.Compression * _levelOfFullScale * _levelOfFullScale, samples);
        }
    }
}
