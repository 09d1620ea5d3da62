using System.Buffers.Binary;
using Radio.Theory;

namespace Radio.Hosting.Payloads;

/// <summary>
/// One node's endless test sequence. Each 8-byte word is SplitMix64 of its place, so any cut into reads gives the same.
/// </summary>
internal sealed class TestTraffic(long seed, Station sender)
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private readonly ulong _key = Mix(Mix((ulong)seed) + (ulong)sender + 1);

    /// <summary>How many bytes have been made.</summary>
    public long Position { get; private set; }

    public void Next(Span<byte> destination)
    {
        while (!destination.IsEmpty)
        {
            (long word, long offset) = Math.DivRem(Position, sizeof(ulong));
            ulong bits = Mix(_key + ((ulong)word * GoldenGamma));
            int count = 1;
            if (offset == 0 && BinaryPrimitives.TryWriteUInt64LittleEndian(destination, bits))
            {
                count = sizeof(ulong);
            }
            else
            {
                destination[0] = (byte)(bits >> (int)(8 * offset));
            }

            destination = destination[count..];
            Position += count;
        }
    }

    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
