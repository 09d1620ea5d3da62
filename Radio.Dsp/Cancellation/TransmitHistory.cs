using System.Numerics;

namespace Radio.Dsp.Cancellation;

/// <summary>The most recent transmit samples, by their place in the stream. Whatever is not held reads as silence.</summary>
internal sealed class TransmitHistory(int leastCapacity)
{
    private readonly Complex32[] ring = new Complex32[BitOperations.RoundUpToPowerOf2((uint)Math.Max(leastCapacity, 1))];
    private long end;

    /// <summary>Samples from here on read as silence even if they are held, so that results do not depend on a writer's head start.</summary>
    public long Horizon { get; set; } = long.MaxValue;

    public void Append(ReadOnlySpan<Complex32> samples, long firstSample)
    {
        for (end = Math.Max(end, firstSample - ring.Length); end < firstSample;)
        {
            Span<Complex32> skipped = Run(end, firstSample - end);
            skipped.Clear();
            end += skipped.Length;
        }

        for (end = firstSample; !samples.IsEmpty;)
        {
            Span<Complex32> run = Run(end, samples.Length);
            samples[..run.Length].CopyTo(run);
            samples = samples[run.Length..];
            end += run.Length;
        }
    }

    /// <summary>Fills <paramref name="destination"/>, and returns false if it is all silence.</summary>
    public bool Read(long firstSample, Cells destination)
    {
        destination.Clear();
        bool sounding = false;
        long stop = Math.Min(firstSample + destination.Length, Math.Min(end, Horizon));
        for (long at = Math.Max(firstSample, Math.Max(0, end - ring.Length)); at < stop;)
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
        int start = (int)(first & (ring.Length - 1));
        return ring.AsSpan(start, (int)Math.Min(mostSamples, ring.Length - start));
    }
}
