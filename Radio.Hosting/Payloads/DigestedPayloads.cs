using System.IO.Hashing;
using Radio.Link.Delivery;

namespace Radio.Hosting.Payloads;

/// <summary>Hashes what a node sends.</summary>
/// <param name="inner">Null sends nothing.</param>
internal sealed class DigestedSource(IPayloadSource? inner) : IPayloadSource
{
    private readonly XxHash3 _hash = new();

    public bool Ended => inner?.Ended ?? true;

    public string Digest => Convert.ToHexString(_hash.GetCurrentHash());

    public int Read(Span<byte> destination)
    {
        int count = inner?.Read(destination) ?? 0;
        _hash.Append(destination[..count]);
        return count;
    }
}

/// <summary>Hashes what a node receives.</summary>
/// <param name="inner">Null keeps nothing.</param>
internal sealed class DigestedSink(IPayloadSink? inner) : IPayloadSink
{
    private readonly XxHash3 _hash = new();

    public string Digest => Convert.ToHexString(_hash.GetCurrentHash());

    public int Write(ReadOnlySpan<byte> bytes)
    {
        int count = inner?.Write(bytes) ?? bytes.Length;
        _hash.Append(bytes[..count]);
        return count;
    }

    public void Complete() => inner?.Complete();
}
