using Radio.Devices;
using Radio.Dsp;

namespace Radio.Loopback.Streams;

/// <summary>
/// What a receiver has taken and its station has not yet read. Gaps and fault counts travel with the samples, so a
/// station learns of them at the same place in its stream on every run.
/// </summary>
internal sealed class ReceiveQueue(int capacity, Action wakeMedium) : SampleQueue(capacity)
{
    private readonly Queue<Mark> marks = new();
    private Mark lastAdded;
    private Mark current;
    private long added;
    private long read;

    public int Count => (int)(Volatile.Read(ref added) - Volatile.Read(ref read));

    /// <summary>The faults up to the samples read last.</summary>
    public RadioCounters Counters
    {
        get
        {
            lock (Gate)
            {
                return current.Counters;
            }
        }
    }

    /// <summary>Adds samples for which there is room.</summary>
    public void Add(ReadOnlySpan<Complex32> samples, long firstSample, bool afterUnknownGap, RadioCounters counters)
    {
        lock (Gate)
        {
            if (afterUnknownGap || firstSample != lastAdded.SampleAt(added) || counters != lastAdded.Counters)
            {
                lastAdded = new Mark(added, firstSample, afterUnknownGap, counters);
                marks.Enqueue(lastAdded);
            }

            if (added == read)
            {
                Rewind(added);
            }

            CopyIn(added, samples);
            Volatile.Write(ref added, added + samples.Length);
        }
    }

    /// <summary>Whether a read would return or throw at once, after waiting for that for a time at most.</summary>
    public bool WaitUntilReadable(int milliseconds)
    {
        lock (Gate)
        {
            if (read == added && !IsClosed)
            {
                Monitor.Wait(Gate, milliseconds);
            }

            return read < added || IsClosed;
        }
    }

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfZero(destination.Length);
        RadioRead result;
        bool wasNearlyFull;
        lock (Gate)
        {
            ThrowIfStopped(cancellation);
            while (read == added)
            {
                Wait(cancellation);
            }

            bool afterUnknownGap = false;
            if (marks.TryPeek(out Mark next) && next.Position == read)
            {
                current = marks.Dequeue();
                afterUnknownGap = current.AfterUnknownGap;
            }

            int count = (int)Math.Min(destination.Length, (marks.TryPeek(out next) ? next.Position : added) - read);
            CopyOut(read, destination[..count]);
            result = new RadioRead(count, current.SampleAt(read), afterUnknownGap);
            wasNearlyFull = Capacity - Count < Port.RoomForBlock;
            Volatile.Write(ref read, read + count);
        }

        if (wasNearlyFull)
        {
            wakeMedium();
        }

        return result;
    }

    /// <summary>A place in the ring where the stream jumps or a count changes.</summary>
    private readonly record struct Mark(long Position, long FirstSample, bool AfterUnknownGap, RadioCounters Counters)
    {
        public long SampleAt(long position) => FirstSample + (position - Position);
    }
}
