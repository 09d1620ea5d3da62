using System.Buffers;

namespace Radio.Node.Tun;

/// <summary>
/// Packets waiting for the air. The link below never loses one, so this is the only place where TCP can learn its rate.
/// It drops by waiting time as CoDel does (RFC 8289), which keeps the queue short at any link rate.
/// </summary>
internal sealed class PacketQueue(TimeProvider clock)
{
    /// <summary>Bounds the memory while the link is down, when no packet leaves and so none is timed.</summary>
    public const int MaximumPackets = 512;

    /// <summary>
    /// Longer than CoDel's usual 5 ms, because CUBIC needs a third of a round trip queued to keep the link full after a
    /// drop.
    /// </summary>
    public static readonly TimeSpan Target = TimeSpan.FromMilliseconds(50);

    /// <summary>A generous round trip: how long a sender is given to answer a drop.</summary>
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly Queue<Packet> _packets = new(MaximumPackets);
    private readonly Lock _gate = new();
    private readonly long _origin = clock.GetTimestamp();
    private TimeSpan? _nextDrop;
    private int _dropsInARow;

    public void Enqueue(ReadOnlySpan<byte> packet)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(packet.Length);
        packet.CopyTo(buffer);
        lock (_gate)
        {
            if (_packets.Count == MaximumPackets)
            {
                ArrayPool<byte>.Shared.Return(_packets.Dequeue().Buffer);
            }

            _packets.Enqueue(new Packet(buffer, packet.Length, clock.GetElapsedTime(_origin)));
        }
    }

    /// <summary>Copies out the next packet and gives its length, or zero if there is none.</summary>
    public int Dequeue(Span<byte> destination)
    {
        lock (_gate)
        {
            TimeSpan now = clock.GetElapsedTime(_origin);
            while (_packets.TryDequeue(out Packet packet))
            {
                packet.Buffer.AsSpan(0, packet.Length).CopyTo(destination);
                ArrayPool<byte>.Shared.Return(packet.Buffer);
                if (!ShouldDrop(now - packet.Arrival, now))
                {
                    return packet.Length;
                }
            }

            return 0;
        }
    }

    private bool ShouldDrop(TimeSpan waited, TimeSpan now)
    {
        if (waited < Target || _packets.Count == 0)
        {
            _nextDrop = null;
            _dropsInARow = 0;
            return false;
        }

        _nextDrop ??= now + Interval;
        if (now < _nextDrop)
        {
            return false;
        }

        _nextDrop = now + (Interval / Math.Sqrt(++_dropsInARow));
        return true;
    }

    private readonly record struct Packet(byte[] Buffer, int Length, TimeSpan Arrival);
}
