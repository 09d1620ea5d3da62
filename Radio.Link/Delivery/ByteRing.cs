namespace Radio.Link.Delivery;

/// <summary>
/// One window of a stream, addressed by stream offsets. It goes round in no more memory than the stream has
/// needed so far, which on a good link is little enough to stay in the cache.
/// </summary>
internal sealed class ByteRing
{
    private const int FirstLengthBytes = 1 << 16;

    private readonly byte[] _bytes = GC.AllocateUninitializedArray<byte>(BlockHeader.WindowBytes);
    private int _length = FirstLengthBytes;

    /// <summary>Makes room to hold this many bytes in a row, up to the window. Those that it holds stay.</summary>
    public void Reserve(long bytes)
    {
        // An offset's place in a ring of twice the length is its old one, or one old length further.
        for (; _length < Math.Min(bytes, _bytes.Length); _length *= 2)
        {
            _bytes.AsSpan(0, _length).CopyTo(_bytes.AsSpan(_length));
        }
    }

    /// <summary>The bytes from an offset on: as many as asked for, or fewer where the ring wraps.</summary>
    public Span<byte> From(long offset, long count)
    {
        int start = (int)(offset % _length);
        return _bytes.AsSpan(start, (int)Math.Min(count, _length - start));
    }

    public void Read(long offset, Span<byte> destination)
    {
        Span<byte> first = From(offset, destination.Length);
        first.CopyTo(destination);
        From(0, destination.Length - first.Length).CopyTo(destination[first.Length..]);
    }

    public void Write(long offset, ReadOnlySpan<byte> source)
    {
        Span<byte> first = From(offset, source.Length);
        source[..first.Length].CopyTo(first);
        source[first.Length..].CopyTo(_bytes);
    }
}
