using Radio.Devices;
using Radio.Dsp;

namespace Radio.Loopback.Streams;

/// <summary>
/// A bounded ring of samples between the medium's thread and a station's. Only the station ever waits.
/// </summary>
internal abstract class SampleQueue(int capacity)
{
    private readonly Complex32[] _ring = GC.AllocateUninitializedArray<Complex32>(capacity);
    private long _origin;
    private volatile string? _closedBecause;

    public int Capacity => _ring.Length;

    protected object Gate { get; } = new();

    protected bool IsClosed => _closedBecause is not null;

    /// <summary>Makes the station's calls throw, from now on, with the first reason given.</summary>
    public void Close(string reason)
    {
        lock (Gate)
        {
            _closedBecause ??= reason;
            Monitor.PulseAll(Gate);
        }
    }

    /// <summary>Lets a waiting station look again. The medium calls this once for many blocks.</summary>
    public void WakeStation()
    {
        lock (Gate)
        {
            Monitor.PulseAll(Gate);
        }
    }

    protected void ThrowIfStopped(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (_closedBecause is not null)
        {
            throw new RunFailedException(_closedBecause);
        }
    }

    /// <summary>Waits, with the gate held, for the next wake-up.</summary>
    protected void Wait(CancellationToken cancellation)
    {
        CancellationTokenRegistration wake =
            cancellation.UnsafeRegister(static queue => ((SampleQueue)queue!).WakeStation(), this);
        if (!cancellation.IsCancellationRequested)
        {
            Monitor.Wait(Gate);
        }

        // Dispose would wait for a running callback, which waits for the gate.
        wake.Unregister();
        ThrowIfStopped(cancellation);
    }

    /// <summary>The ring from a position on: <paramref name="count"/> samples, or fewer where it wraps.</summary>
    protected Span<Complex32> Stretch(long position, long count)
    {
        int start = (int)((position - _origin) % _ring.Length);
        return _ring.AsSpan(start, (int)Math.Min(count, _ring.Length - start));
    }

    /// <summary>Starts an empty ring again from its beginning, which is likely to be in the cache still.</summary>
    protected void Rewind(long position) => _origin = position;

    protected void CopyIn(long position, ReadOnlySpan<Complex32> samples)
    {
        Span<Complex32> first = Stretch(position, samples.Length);
        samples[..first.Length].CopyTo(first);
        samples[first.Length..].CopyTo(_ring);
    }

    protected void CopyOut(long position, Span<Complex32> destination)
    {
        Span<Complex32> first = Stretch(position, destination.Length);
        first.CopyTo(destination);
        _ring.AsSpan(0, destination.Length - first.Length).CopyTo(destination[first.Length..]);
    }
}
