using System.Numerics;

namespace Radio.Dsp.Cancellation;

/// <summary>
/// The most recent transmit samples, by their place in the stream. Whatever is not held reads as silence.
/// </summary>
internal sealed class TransmitHistory(int leastCapacity)
{
    private readonly Complex32[] _ring =
        new Complex32[BitOperations.RoundUpToPowerOf2((uint)Math.Max(leastCapacity, 1))];
    private long _end;

    /// <summary>
    /// Samples from here on read as silence even if they are held, so that results do not depend on a writer's head
    /// start.
    /// </summary>
    public long Horizon { get; set; } = long.MaxValue;

    public void Append(ReadOnlySpan<Complex32> samples, long firstSample)
    {
        for (_end = Math.Max(_end, firstSample - _ring.Length); _end < firstSample;)
        {
            Span<Complex32> skipped = Run(_end, firstSample - _end);
            skipped.Clear();
            _end += skipped.Length;
        }

        for (_end = firstSample; !samples.IsEmpty;)
        {
            Span<Complex32> run = Run(_end, samples.Length);
            samples[..run.Length].CopyTo(run);
            samples = samples[run.Length..];
            _end += run.Length;
        }
    }

    /// <summary>Fills <paramref name="destination"/>, and returns false if it is all silence.</summary>
    public bool Read(long firstSample, Cells destination)
    {
        destination.Clear();
        bool sounding = false;
        long stop = Math.Min(firstSample + destination.Length, Math.Min(_end, Horizon));
        for (long at = Math.Max(firstSample, Math.Max(0, _end - _ring.Length)); at < stop;)
        {
            Span<Complex32> run = Run(at, stop - at);
            if (!Planes.IsSilent(run))
            {
                Planes.Split(run, default, destination.Slice((int)(at - firstSample), run.Length));
                sounding = true;
            }

            at += run.Length;
        }

        return sounding;
    }

    private Span<Complex32> Run(long first, long mostSamples)
    {
        int start = (int)(first & (_ring.Length - 1));
        return _ring.AsSpan(start, (int)Math.Min(mostSamples, _ring.Length - start));
    }
}
