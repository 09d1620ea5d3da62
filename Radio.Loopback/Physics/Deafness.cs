using System.Runtime.InteropServices;
using Radio.Dsp;
using Radio.Dsp.FrontEnd;
using Radio.Theory;

namespace Radio.Loopback.Physics;

/// <summary>
/// A half-duplex board's receiver while its own transmitter is on, and a little longer: all that it hears is replaced by
/// noise that saturates any converter, so a station that listens then can learn nothing.
/// </summary>
internal sealed class Deafness(MediumSettings settings, Station station)
{
    public const double LevelDb = 75;

    /// <summary>In the modem's samples.</summary>
    public const int RecoverySamples = 64;

    private const int NoiseSamples = 2 * Air.BlockSamples;

    private readonly OwnBursts _bursts = new(RecoverySamples * settings.Oversample);
    private readonly Complex32[] _noise = LoudNoise(settings, station);
    private readonly Complex32[] _block = new Complex32[NoiseSamples];
    private Action<Span<Complex32>>? _saturate;
    private long _sentTicks;
    private long _receivedTicks;

    public void Send(ReadOnlySpan<Complex32> samples)
    {
        _bursts.Note(samples, _sentTicks);
        _sentTicks += samples.Length;
    }

    /// <returns>What the receiver makes of the next samples. It lasts until the next call.</returns>
    public ReadOnlySpan<Complex32> Receive(ReadOnlySpan<Complex32> samples)
    {
        Span<Complex32> received = _block.AsSpan(0, samples.Length);
        samples.CopyTo(received);
        _bursts.Overwrite(received, _receivedTicks, _saturate ??= Saturate);
        _receivedTicks += samples.Length;
        return received;
    }

    private static Complex32[] LoudNoise(MediumSettings settings, Station station)
    {
        Complex32[] noise = new Complex32[NoiseSamples];
        GaussianNoise source = new(new SeededRandom(settings.Seed, Draw.Receiver, (int)station));
        source.Fill((float)(Decibels.ToAmplitude(LevelDb) / Math.Sqrt(2)), MemoryMarshal.Cast<Complex32, float>(noise.AsSpan()));
        return noise;
    }

    private void Saturate(Span<Complex32> deaf) => _noise.AsSpan(0, deaf.Length).CopyTo(deaf);
}
