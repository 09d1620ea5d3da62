namespace Radio.Link.Delivery;

/// <summary>One window of a stream, addressed by stream offsets.</summary>
internal sealed class ByteRing
{
    private readonly byte[] _bytes = GC.AllocateUninitializedArray<byte>(BlockHeader.WindowBytes);

    /// <summary>The bytes from an offset on: as many as asked for, or fewer where the ring wraps.</summary>
    public Span<byte> From(long offset, long count)
    {
        int start = (int)(offset % _bytes.Length);
        return _bytes.AsSpan(start, (int)Math.Min(count, _bytes.Length - start));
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
