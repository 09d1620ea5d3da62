using Radio.Link.Delivery;

namespace Radio.Tests.Support;

/// <summary>Random bytes to send, and a sink that checks them on arrival.</summary>
internal sealed class MemoryPayload : IPayloadSource, IPayloadSink
{
    private readonly byte[] _bytes;
    private int _read;

    public MemoryPayload(int length, int seed = 1)
    {
        _bytes = new byte[length];
        new Random(seed).NextBytes(_bytes);
    }

    public int Arrived { get; private set; }

    public bool ArrivedWhole { get; private set; }

    /// <summary>The most that one call hands over or takes.</summary>
    public Func<int> Limit { get; init; } = () => int.MaxValue;

    public bool Ended => _read == _bytes.Length;

    public int Read(Span<byte> destination)
    {
        int count = Math.Min(Math.Min(destination.Length, Limit()), _bytes.Length - _read);
        _bytes.AsSpan(_read, count).CopyTo(destination);
        _read += count;
        return count;
    }

    public int Write(ReadOnlySpan<byte> bytes)
    {
        int count = Math.Min(bytes.Length, Limit());
        Assert.True(bytes[..count].SequenceEqual(_bytes.AsSpan(Arrived, count)), $"Wrong bytes after {Arrived}.");
        Arrived += count;
        return count;
    }

    public void Complete()
    {
        Assert.False(ArrivedWhole, "The stream ended twice.");
        Assert.Equal(_bytes.Length, Arrived);
        ArrivedWhole = true;
    }
}
