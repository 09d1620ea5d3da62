using System.Runtime.InteropServices;
using Radio.Dsp;
using Radio.Dsp.FrontEnd;
using Radio.Theory;

namespace Radio.Loopback.Physics;

/// <summary>
/// A half-duplex board's receiver while its own transmitter is on, and a little longer. All that it hears is replaced
/// by noise that saturates any converter, so a station that listens then can learn nothing.
/// </summary>
internal sealed class Deafness
{
    /// <summary>Above the receiver's own noise.</summary>
    public const double LevelDb = 75;

    /// <summary>In the modem's samples.</summary>
    public const int RecoverySamples = 64;

    private readonly OwnBursts _bursts;
    private readonly Action<Span<Complex32>> _saturate;

    public Deafness(MediumSettings settings, Station station)
    {
        Complex32[] noise = new Complex32[2 * Air.BlockSamples];
        GaussianNoise source = new(new SeededRandom(settings.Seed, Draw.Receiver, (int)station));
        float deviation = (float)(Decibels.ToAmplitude(LevelDb) / Math.Sqrt(2));
        source.Fill(deviation, MemoryMarshal.Cast<Complex32, float>(noise.AsSpan()));
        _saturate = deaf => noise.AsSpan(0, deaf.Length).CopyTo(deaf);
        _bursts = new OwnBursts(RecoverySamples * settings.Oversample);
    }

    public void NoteSent(ReadOnlySpan<Complex32> samples, long firstTick) => _bursts.Note(samples, firstTick);

    public void Apply(Span<Complex32> received, long firstTick) => _bursts.Overwrite(received, firstTick, _saturate);
}
