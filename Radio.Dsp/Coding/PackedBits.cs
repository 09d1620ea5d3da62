using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp.Coding;

/// <summary>Moves runs of bits, lowest first. Every buffer needs <see cref="SlackBytes"/> spare at its end.</summary>
internal static unsafe class PackedBits
{
    public const int SlackBytes = 72;

    /// <summary>At least 57 bits from a bit position on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Read(byte* source, int position) =>
        Unsafe.ReadUnaligned<ulong>(source + (position >> 3)) >> (position & 7);

    /// <summary>128 bits, starting <paramref name="skip"/> (0 to 7) bits into a byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ulong> Read128(byte* source, int skip) =>
        (Vector128.Load(source).AsUInt64() >>> skip) | (Vector128.Load(source + 1).AsUInt64() << (8 - skip));

    /// <summary>Copies bits. Keeps those before <paramref name="to"/>, and spoils up to 128 after the run.</summary>
    [MethodImpl(Hot.Kernel)]
    public static void Append(byte* source, int from, byte* destination, int to, int count)
    {
        byte* next = destination + (to >> 3);
        int kept = to & 7;
        if (kept != 0)
        {
            *next = (byte)((*next & ((1 << kept) - 1)) | ((int)Read(source, from) << kept));
            next++;
            from += 8 - kept;
            count -= 8 - kept;
        }

        for (source += from >> 3; count > 0; count -= 128, source += 16, next += 16)
        {
            Read128(source, from & 7).AsByte().Store(next);
        }
    }

    /// <summary>Clears the bits of a byte from a bit position up.</summary>
    public static void ClearRestOfByte(byte* bits, int position) =>
        bits[position >> 3] &= (byte)((1 << (position & 7)) - 1);
}
