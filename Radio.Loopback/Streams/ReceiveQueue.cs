using Radio.Devices;
using Radio.Dsp;

namespace Radio.Loopback.Streams;

/// <summary>
/// What a receiver has taken and its station has not yet read. Gaps and fault counts travel with the samples, so a
/// station learns of them at the same place in its stream on every run.
/// </summary>
internal sealed class ReceiveQueue(int capacity, Action wakeMedium) : SampleQueue(capacity)
{
    private readonly Queue<Mark> _marks = new();
    private Mark _lastAdded;
    private Mark _current;
    private long _added;
    private long _read;

    public int Count => (int)(Volatile.Read(ref _added) - Volatile.Read(ref _read));

    /// <summary>Whether a read would return or throw at once.</summary>
    public bool IsReadable => Count > 0 || IsClosed;

    /// <summary>The faults up to the samples read last.</summary>
    public RadioCounters Counters
    {
        get
        {
            lock (Gate)
            {
                return _current.Counters;
            }
        }
    }

    /// <summary>Adds samples for which there is room.</summary>
    public void Add(ReadOnlySpan<Complex32> samples, long firstSample, bool afterUnknownGap, RadioCounters counters)
    {
        lock (Gate)
        {
            if (afterUnknownGap || firstSample != _lastAdded.SampleAt(_added) || counters != _lastAdded.Counters)
            {
                _lastAdded = new Mark(_added, firstSample, afterUnknownGap, counters);
                _marks.Enqueue(_lastAdded);
            }

            if (_added == _read)
            {
                Rewind(_added);
            }

            CopyIn(_added, samples);
            Volatile.Write(ref _added, _added + samples.Length);
        }
    }

    /// <summary>Waits, for a time at most, until <see cref="IsReadable"/> or a wake-up.</summary>
    public void WaitUntilReadable(int milliseconds)
    {
        lock (Gate)
        {
            if (!IsReadable)
            {
                Monitor.Wait(Gate, milliseconds);
            }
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
            while (_read == _added)
            {
                Wait(cancellation);
            }

            bool afterUnknownGap = false;
            if (_marks.TryPeek(out Mark next) && next.Position == _read)
            {
                _current = _marks.Dequeue();
                afterUnknownGap = _current.AfterUnknownGap;
            }

            int count = (int)Math.Min(destination.Length, (_marks.TryPeek(out next) ? next.Position : _added) - _read);
            CopyOut(_read, destination[..count]);
            result = new RadioRead(count, _current.SampleAt(_read), afterUnknownGap);
            wasNearlyFull = Capacity - Count < Port.RoomForBlock;
            Volatile.Write(ref _read, _read + count);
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
