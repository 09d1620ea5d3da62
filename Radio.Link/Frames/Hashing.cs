using System.IO.Hashing;
using System.Runtime.InteropServices;
using Radio.Dsp;

namespace Radio.Link.Frames;

/// <summary>The pseudo-random numbers of the air interface.</summary>
internal static class Hashing
{
    /// <summary>Two rounds of multiplying by 2^64 over the golden ratio and folding the halves.</summary>
    public static uint Mix(uint first, uint second)
    {
        const ulong Golden = 0x9E3779B97F4A7C15;
        ulong value = ((((ulong)first << 32) | second) + 1) * Golden;
        value = (value ^ (value >> 32)) * Golden;
        return (uint)(value >> 32);
    }

    /// <summary>
    /// A station's name for this run of it, never zero. It is drawn from received noise, so a restart gives a new
    /// one while a seeded run or a replay gives the same.
    /// </summary>
    public static int Epoch(ReadOnlySpan<Complex32> samples, int bits) =>
        1 + (int)(Crc32.HashToUInt32(MemoryMarshal.AsBytes(samples)) % ((1u << bits) - 1));
}
