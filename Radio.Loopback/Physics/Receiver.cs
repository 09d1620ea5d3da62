using System.Runtime.InteropServices;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Theory;

namespace Radio.Loopback.Physics;

/// <summary>A board from its antenna to just before its receive gain: y = Σ h·x + z, with z of unit power.</summary>
internal sealed class Receiver
{
    private readonly Complex32[] _block = new Complex32[2 * Air.BlockSamples];
    private readonly Ray[] _rays;
    private readonly GaussianNoise _noise;
    private readonly Complex32? _image;
    private readonly PhaseNoise? _phaseNoise;
    private readonly Interferer[] _interferers;
    private readonly Droop? _droop;
    private readonly BoardClock _clock;
    private readonly bool _swapsIq;
    private long _ticks;

    public Receiver(MediumSettings settings, Station station, BoardClock clock, Ray[] rays)
    {
        _rays = rays;
        LoopbackBoard board = settings.Bench[station].Receive;
        _noise = new GaussianNoise(new SeededRandom(settings.Seed, Draw.Noise, (int)station));
        var random = new SeededRandom(settings.Seed, Draw.Receiver, (int)station);
        Complex32 imagePhase = Complex32.Phasor(random.NextRadians());
        _image = board.ImageDb is { } db ? imagePhase * (float)Decibels.ToAmplitude(db) : null;
        _phaseNoise = PhaseNoise.Of(board, settings.BoardRateHz, random);
        _droop = board.DroopDb > 0 ? new Droop(board.DroopDb) : null;
        _swapsIq = board.RxSwapsIq;
        _clock = clock;
        _interferers =
        [
            .. from entry in settings.Bench.Interferers.Index()
               where entry.Item.Station == station
               let draws = new SeededRandom(settings.Seed, Draw.Interferer, entry.Index)
               select new Interferer(entry.Item, settings.SampleRateHz, settings.Oversampling, draws),
        ];
    }

    /// <summary>In half duplex, what its own board's transmitter does to it.</summary>
    public Deafness? Deafness { get; init; }

    /// <summary>The whole runs of samples that it takes from where it stopped up to an air time.</summary>
    public ReadOnlySpan<Complex32> ReceiveUntil(long airSample)
    {
        int count = (int)(_clock.TicksAt(airSample) - _ticks) / Interpolator.RunSamples * Interpolator.RunSamples;
        Span<Complex32> samples = _block.AsSpan(0, count);
        _noise.Fill(MathF.Sqrt(0.5f), MemoryMarshal.Cast<Complex32, float>(samples));
        foreach (Ray ray in _rays)
        {
            ray.Add(_ticks, samples);
        }

        foreach (Interferer interferer in _interferers)
        {
            interferer.Add(_ticks, samples);
        }

        Deafness?.Apply(samples, _ticks);
        _phaseNoise?.Apply(samples);
        if (_image is { } mirror)
        {
            Kernels.AddImage(mirror, samples);
        }

        _droop?.Apply(samples);
        if (_swapsIq)
        {
            Kernels.SwapIq(samples);
        }

        _ticks += count;
        return samples;
    }
}
