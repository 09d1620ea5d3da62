using System.Threading.Channels;

namespace Radio.Dsp.Pipelines;

/// <summary>
/// Carries pooled buffers from one stage to the next over a bounded channel, and the empty ones back over another.
/// Stages own their threads and sleep on a monitor: awaiting the channel would allocate, and spin in the thread pool.
/// </summary>
internal sealed class Pipe<T>
    where T : class
{
    private readonly object _gate = new();
    private readonly Channel<T> _full;
    private readonly Channel<T> _empty;
    private readonly Func<T> _create;
    private readonly CancellationToken _stopping;
    private readonly int _refill;
    private int _uncreated;

    /// <param name="capacity">The most buffers.</param>
    /// <param name="create">Makes one.</param>
    /// <param name="refill">A sender that has run out of buffers sleeps until this many have come back.</param>
    /// <param name="stopping">Ends all waiting.</param>
    public Pipe(int capacity, Func<T> create, int refill, CancellationToken stopping)
    {
        _full = Channel.CreateBounded<T>(capacity);
        _empty = Channel.CreateBounded<T>(capacity);
        _uncreated = capacity;
        _create = create;
        _refill = refill;
        _stopping = stopping;
        stopping.Register(Wake);
    }

    /// <summary>Buffers sent and not yet received.</summary>
    public int Backlog => _full.Reader.Count;

    /// <summary>Whether <see cref="Rent"/> would have to wait.</summary>
    public bool IsFull => _uncreated == 0 && _empty.Reader.Count == 0;

    public T Rent()
    {
        if (_uncreated > 0 && _empty.Reader.Count == 0)
        {
            _uncreated--;
            return _create();
        }

        return Take(_empty.Reader)!;
    }

    public void Send(T buffer)
    {
        Put(_full.Writer, buffer);
        Wake();
    }

    /// <summary>The next buffer, or null once the sender has finished.</summary>
    public T? Receive() => Take(_full.Reader);

    public void Return(T buffer)
    {
        Put(_empty.Writer, buffer);
        if (_empty.Reader.Count == _refill)
        {
            Wake();
        }
    }

    public void Complete()
    {
        _full.Writer.Complete();
        Wake();
    }

    private static void Put(ChannelWriter<T> writer, T buffer)
    {
        if (!writer.TryWrite(buffer))
        {
            throw new InvalidOperationException("A pipe was given a buffer that it did not lend.");
        }
    }

    private T? Take(ChannelReader<T> reader)
    {
        lock (_gate)
        {
            while (true)
            {
                _stopping.ThrowIfCancellationRequested();
                if (reader.TryRead(out T? buffer) || reader.Completion.IsCompleted)
                {
                    return buffer;
                }

                Monitor.Wait(_gate);
            }
        }
    }

    private void Wake()
    {
        lock (_gate)
        {
            Monitor.PulseAll(_gate);
        }
    }
}
