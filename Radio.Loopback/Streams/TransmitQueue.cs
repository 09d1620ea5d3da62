using Radio.Dsp;

namespace Radio.Loopback.Streams;

/// <summary>What a station has written and its transmitter has not yet sent, by the station's own sample count.</summary>
internal sealed class TransmitQueue(int capacity, Action wakeMedium) : SampleQueue(capacity)
{
    private long written;
    private long taken;
    private long lateSamples;
    private long lateBursts;
    private bool runningLate;

    /// <summary>The end of what the station has written.</summary>
    public long Written => Volatile.Read(ref written);

    /// <summary>The next sample to be sent. It passes <see cref="Written"/> when the station is late.</summary>
    public long Taken => Volatile.Read(ref taken);

    /// <summary>Samples that were written after their time, and so never sent.</summary>
    public long LateSamples => Volatile.Read(ref lateSamples);

    /// <summary>How many unbroken stretches the late samples make.</summary>
    public long LateBursts => Volatile.Read(ref lateBursts);

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        lock (Gate)
        {
            ThrowIfStopped(cancellation);
            ArgumentOutOfRangeException.ThrowIfLessThan(firstSample, written);
            long end = firstSample + samples.Length;
            while (written < end)
            {
                long room = Math.Min(end, taken + Capacity) - written;
                if (room == 0)
                {
                    wakeMedium();
                    Wait(cancellation);
                }
                else
                {
                    long count = written < firstSample
                        ? AddSilence(Math.Min(room, firstSample - written))
                        : Add(samples.Slice((int)(written - firstSample), (int)Math.Min(room, end - written)));
                    Volatile.Write(ref written, written + count);
                }
            }
        }

        wakeMedium();
    }

    /// <summary>Takes the next samples. Those not yet written are silence.</summary>
    public void Take(Span<Complex32> destination)
    {
        lock (Gate)
        {
            int ready = (int)Math.Clamp(written - taken, 0, destination.Length);
            CopyOut(taken, destination[..ready]);
            destination[ready..].Clear();
            Volatile.Write(ref taken, taken + destination.Length);
        }
    }

    private long AddSilence(long count)
    {
        if (written < taken)
        {
            return Math.Min(count, taken - written);
        }

        Span<Complex32> stretch = Stretch(written, count);
        stretch.Clear();
        return stretch.Length;
    }

    private long Add(ReadOnlySpan<Complex32> samples)
    {
        int late = (int)Math.Clamp(taken - written, 0, samples.Length);
        lateSamples += late;
        lateBursts += late > 0 && !runningLate ? 1 : 0;
        runningLate = late == samples.Length;
        CopyIn(written + late, samples[late..]);
        return samples.Length;
    }
}
