using System.Buffers.Binary;
using Radio.Devices;
using Radio.Link.Delivery;
using Radio.Loopback.Transport;

namespace Radio.Node.Tun;

/// <summary>
/// Packets on the link's byte stream: a greeting with the format's version, then each packet after its 16-bit length.
/// </summary>
internal static class PacketFraming
{
    public const int LengthBytes = sizeof(ushort);
    public const int MaximumPacketBytes = ushort.MaxValue;

    public static ReadOnlySpan<byte> Greeting => "RelaySdr IP 1\n"u8;
}

/// <summary>Turns queued packets into the outgoing byte stream, which never ends.</summary>
internal sealed class PacketSource : IPayloadSource
{
    private readonly PacketQueue _queue;
    private readonly byte[] _frame = new byte[PacketFraming.LengthBytes + PacketFraming.MaximumPacketBytes];
    private Memory<byte> _unsent;

    public PacketSource(PacketQueue queue)
    {
        _queue = queue;
        PacketFraming.Greeting.CopyTo(_frame);
        _unsent = _frame.AsMemory(0, PacketFraming.Greeting.Length);
    }

    public bool Ended => false;

    public int Read(Span<byte> destination)
    {
        int filled = 0;
        while (filled < destination.Length && (!_unsent.IsEmpty || TakePacket()))
        {
            int count = Math.Min(_unsent.Length, destination.Length - filled);
            _unsent.Span[..count].CopyTo(destination[filled..]);
            _unsent = _unsent[count..];
            filled += count;
        }

        return filled;
    }

    private bool TakePacket()
    {
        int length = _queue.Dequeue(_frame.AsSpan(PacketFraming.LengthBytes));
        if (length > 0)
        {
            BinaryPrimitives.WriteUInt16BigEndian(_frame, (ushort)length);
            _unsent = _frame.AsMemory(0, PacketFraming.LengthBytes + length);
        }

        return length > 0;
    }
}

/// <summary>Cuts the incoming byte stream back into packets.</summary>
internal sealed class PacketSink(Action<ReadOnlySpan<byte>> deliver) : IPayloadSink
{
    private readonly byte[] _part = new byte[PacketFraming.MaximumPacketBytes];
    private Part _expected = Part.Greeting;
    private int _partLength = PacketFraming.Greeting.Length;
    private int _filled;

    private enum Part
    {
        Greeting,
        Length,
        Packet,
    }

    public int Write(ReadOnlySpan<byte> bytes)
    {
        for (ReadOnlySpan<byte> rest = bytes; !rest.IsEmpty;)
        {
            int count = Math.Min(rest.Length, _partLength - _filled);
            rest[..count].CopyTo(_part.AsSpan(_filled));
            rest = rest[count..];
            _filled += count;
            if (_filled == _partLength)
            {
                _filled = 0;
                Take(_part.AsSpan(0, _partLength));
            }
        }

        return bytes.Length;
    }

    /// <summary>A node with an interface never ends its stream.</summary>
    public void Complete() => throw NotPackets();

    private static RunFailedException NotPackets() =>
        new("The far node is not sending IP packets. Start both nodes with --tun, from the same version.");

    private void Take(ReadOnlySpan<byte> part)
    {
        if (_expected == Part.Length)
        {
            Expect(Part.Packet, BinaryPrimitives.ReadUInt16BigEndian(part));
            return;
        }

        if (_expected == Part.Packet)
        {
            deliver(part);
        }
        else if (!part.SequenceEqual(PacketFraming.Greeting))
        {
            throw NotPackets();
        }

        Expect(Part.Length, PacketFraming.LengthBytes);
    }

    private void Expect(Part part, int length)
    {
        _expected = part;
        _partLength = length;
    }
}
