using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Bytes = System.Runtime.Intrinsics.Vector128<byte>;

namespace Radio.Dsp.Coding.Kernels;

/// <summary>16 lanes on any processor: NEON on Arm, SSE on x86.</summary>
internal readonly unsafe struct PortableLanes : ILanes<Bytes>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Load(byte* source) => Vector128.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Bytes value, byte* destination) => value.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Repeat(byte value) => Vector128.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Repeat(Vector128<byte> table) => table;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Xor(Bytes a, Bytes b) => a ^ b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Add(Bytes a, Bytes b) => a + b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Subtract(Bytes a, Bytes b) => a - b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes AddSigned(Bytes a, Bytes b) => Vector128.AddSaturate(a.AsSByte(), b.AsSByte()).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes SubtractSigned(Bytes a, Bytes b) =>
        Vector128.SubtractSaturate(a.AsSByte(), b.AsSByte()).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes SubtractToZero(Bytes a, Bytes b) => Vector128.SubtractSaturate(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Magnitude(Bytes value) => Vector128.Abs(value.AsSByte()).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Min(Bytes a, Bytes b) => Vector128.Min(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Max(Bytes a, Bytes b) => Vector128.Max(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Lookup(Bytes table, Bytes index) => Vector128.ShuffleNative(table, index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes IfEqual(Bytes a, Bytes b, Bytes then, Bytes otherwise) =>
        Vector128.ConditionalSelect(Vector128.Equals(a, b), then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes NegateWhere(Bytes value, Bytes sign, Bytes one) =>
        Vector128.ConditionalSelect(Vector128.IsNegative(sign.AsSByte()).AsByte(), -value, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong SignBits(Bytes value) => value.ExtractMostSignificantBits();
}
