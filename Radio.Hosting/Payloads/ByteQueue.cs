namespace Radio.Hosting.Payloads;

/// <summary>A ring of bytes between a station's thread, which never waits, and a pipe's thread, which does.</summary>
internal sealed class ByteQueue(int capacity)
{
    private readonly byte[] _ring = new byte[capacity];
    private readonly object _gate = new();
    private int _head;
    private int _count;
    private bool _closed;

    /// <summary>Closed, with every byte taken.</summary>
    public bool Drained
    {
        get
        {
            lock (_gate)
            {
                return _closed && _count == 0;
            }
        }
    }

    /// <summary>Adds what fits.</summary>
    public int Put(ReadOnlySpan<byte> bytes)
    {
        lock (_gate)
        {
            int count = Math.Min(bytes.Length, _ring.Length - _count);
            int tail = (_head + _count) % _ring.Length;
            int beforeWrap = Math.Min(count, _ring.Length - tail);
            bytes[..beforeWrap].CopyTo(_ring.AsSpan(tail));
            bytes[beforeWrap..count].CopyTo(_ring);
            _count += count;
            Monitor.PulseAll(_gate);
            return count;
        }
    }

    /// <summary>Takes what is there.</summary>
    public int Take(Span<byte> destination)
    {
        lock (_gate)
        {
            int count = Math.Min(destination.Length, _count);
            int beforeWrap = Math.Min(count, _ring.Length - _head);
            _ring.AsSpan(_head, beforeWrap).CopyTo(destination);
            _ring.AsSpan(0, count - beforeWrap).CopyTo(destination[beforeWrap..]);
            _head = (_head + count) % _ring.Length;
            _count -= count;
            Monitor.PulseAll(_gate);
            return count;
        }
    }

    /// <summary>Waits for room for all of the bytes; false if the queue was closed first.</summary>
    public bool PutAll(ReadOnlySpan<byte> bytes)
    {
        lock (_gate)
        {
            while (!_closed && !(bytes = bytes[Put(bytes)..]).IsEmpty)
            {
                Monitor.Wait(_gate);
            }

            return !_closed;
        }
    }

    /// <summary>Waits for at least one byte; zero once the queue is drained.</summary>
    public int TakeSome(Span<byte> destination)
    {
        lock (_gate)
        {
            while (_count == 0 && !_closed)
            {
                Monitor.Wait(_gate);
            }

            return Take(destination);
        }
    }

    public void Close()
    {
        lock (_gate)
        {
            _closed = true;
            Monitor.PulseAll(_gate);
        }
    }
}
