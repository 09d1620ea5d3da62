using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
        int head = (int)Math.Min(-Position & (sizeof(ulong) - 1), destination.Length);
        NextBytes(destination[..head]);
        Span<ulong> words = MemoryMarshal.Cast<byte, ulong>(destination[head..]);
        ulong state = StateAt(Position);
        foreach (ref ulong word in words)
        {
            word = BitConverter.IsLittleEndian ? Mix(state) : BinaryPrimitives.ReverseEndianness(Mix(state));
            state += GoldenGamma;
        }

        Position += words.Length * sizeof(ulong);
        NextBytes(destination[(head + (words.Length * sizeof(ulong)))..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    private ulong StateAt(long position) => _key + ((ulong)(position / sizeof(ulong)) * GoldenGamma);

    private void NextBytes(Span<byte> destination)
    {
        foreach (ref byte value in destination)
        {
            value = (byte)(Mix(StateAt(Position)) >> (int)(8 * (Position % sizeof(ulong))));
            Position++;
        }
    }
}
