using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Bytes = System.Runtime.Intrinsics.Vector512<byte>;

namespace Radio.Dsp.Coding.Kernels;

/// <summary>64 lanes with AVX-512. Runs anywhere, slowly, so that tests can reach it.</summary>
internal readonly unsafe struct WideLanes : ILanes<Bytes>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Load(byte* source) => Vector512.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Bytes value, byte* destination) => value.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Repeat(byte value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Repeat(Vector128<byte> table) => Vector512.Create(table);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Xor(Bytes a, Bytes b) => a ^ b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Add(Bytes a, Bytes b) => a + b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Subtract(Bytes a, Bytes b) => a - b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes AddSigned(Bytes a, Bytes b) => Vector512.AddSaturate(a.AsSByte(), b.AsSByte()).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes SubtractSigned(Bytes a, Bytes b) =>
        Vector512.SubtractSaturate(a.AsSByte(), b.AsSByte()).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes SubtractToZero(Bytes a, Bytes b) => Vector512.SubtractSaturate(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Magnitude(Bytes value) => Vector512.Abs(value.AsSByte()).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Min(Bytes a, Bytes b) => Vector512.Min(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Max(Bytes a, Bytes b) => Vector512.Max(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Lookup(Bytes table, Bytes index) =>
        Avx512BW.IsSupported ? Avx512BW.Shuffle(table, index) : Vector512.Shuffle(table, index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes IfEqual(Bytes a, Bytes b, Bytes then, Bytes otherwise) =>
        Vector512.ConditionalSelect(Vector512.Equals(a, b), then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes NegateWhere(Bytes value, Bytes sign, Bytes one) =>
        Vector512.ConditionalSelect(Vector512.IsNegative(sign.AsSByte()).AsByte(), -value, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong SignBits(Bytes value) => value.ExtractMostSignificantBits();
}
