using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Dsp;

namespace Radio.Loopback.Physics;

/// <summary>
/// A board from its converter to its antenna, with the recent past of what it radiated. Its samples are counted in
/// ticks of its own clock, from air time zero.
/// </summary>
internal sealed class Transmitter
{
    private const int LookAheadTicks = Interpolator.Reach + 2;

    private readonly LoopbackBoard board;
    private readonly Complex32? image;
    private readonly PhaseNoise? phaseNoise;
    private readonly float levelOfFullScale;
    private readonly Complex32[] radiated;
    private readonly int pastTicks;
    private long ticks;

    public Transmitter(MediumSettings settings, Station station, int longestDelaySamples)
    {
        board = settings.Bench[station].Transmit;
        var random = new SeededRandom(settings.Seed, Draw.Transmitter, (int)station);
        Complex32 imagePhase = Complex32.Phasor(random.NextRadians());
        image = board.TxImageDb is { } db ? imagePhase * (float)Decibels.ToAmplitude(db) : null;
        phaseNoise = board.PhaseNoiseDegrees > 0 ? new PhaseNoise(board.PhaseNoiseDegrees, settings.SampleRateHz, random) : null;
        levelOfFullScale = (float)Decibels.ToAmplitude(board.TxLevelDbfs ?? StationProfile.DefaultTxLevelDbfs);
        TicksPerSample = 1 + (board.ClockPpm * 1e-6);

        // A receiver may lag the air by a run, and this transmitter lead it by a run and its look-ahead.
        pastTicks = longestDelaySamples + (4 * Interpolator.RunSamples);
        radiated = new Complex32[(2 * pastTicks) + (4 * Air.BlockSamples)];
        FirstTick = -pastTicks;
    }

    public double TicksPerSample { get; }

    /// <summary>The tick of the first sample in <see cref="Radiated"/>.</summary>
    public long FirstTick { get; private set; }

    public ReadOnlySpan<Complex32> Radiated => radiated.AsSpan(0, (int)(ticks - FirstTick));

    /// <summary>How many more samples it must send before every receiver can reach an air time.</summary>
    public int TicksUntil(long airSample) =>
        Air.RoundUp((int)((long)(airSample * TicksPerSample) + LookAheadTicks - ticks), Interpolator.RunSamples);

    /// <summary>Room for the next samples. Fill it, then pass it to <see cref="Radiate"/>.</summary>
    public Span<Complex32> Next(int count)
    {
        if (Radiated.Length + count > radiated.Length)
        {
            Radiated[^pastTicks..].CopyTo(radiated);
            FirstTick = ticks - pastTicks;
        }

        ticks += count;
        return radiated.AsSpan(Radiated.Length - count, count);
    }

    public void Radiate(Span<Complex32> samples)
    {
        if (board.Bits is { } bits)
        {
            float steps = 1 << (bits - 1);
            Kernels.Quantise(levelOfFullScale * steps, default, steps - 1, 1 / (levelOfFullScale * steps), samples);
        }

        if (image is { } mirror)
        {
            Kernels.AddImage(mirror, samples);
        }

        phaseNoise?.Apply(samples);
        if (board.Compression > 0)
        {
            Kernels.Compress((float)board.Compression * levelOfFullScale * levelOfFullScale, samples);
        }
    }
}
