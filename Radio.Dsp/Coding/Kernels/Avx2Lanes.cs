using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Bytes = System.Runtime.Intrinsics.Vector256<byte>;

namespace Radio.Dsp.Coding.Kernels;

/// <summary>32 lanes with AVX2.</summary>
internal readonly unsafe struct Avx2Lanes : ILanes<Bytes>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Load(byte* source) => Vector256.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Bytes value, byte* destination) => value.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Repeat(byte value) => Vector256.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Repeat(Vector128<byte> table) => Vector256.Create(table);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Xor(Bytes a, Bytes b) => a ^ b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Add(Bytes a, Bytes b) => a + b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Subtract(Bytes a, Bytes b) => a - b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes AddSigned(Bytes a, Bytes b) => Vector256.AddSaturate(a.AsSByte(), b.AsSByte()).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes SubtractSigned(Bytes a, Bytes b) =>
        Vector256.SubtractSaturate(a.AsSByte(), b.AsSByte()).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes SubtractToZero(Bytes a, Bytes b) => Vector256.SubtractSaturate(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Magnitude(Bytes value) => Vector256.Abs(value.AsSByte()).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Min(Bytes a, Bytes b) => Vector256.Min(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Max(Bytes a, Bytes b) => Vector256.Max(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes Lookup(Bytes table, Bytes index) => Avx2.Shuffle(table, index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes IfEqual(Bytes a, Bytes b, Bytes then, Bytes otherwise) =>
        Avx2.BlendVariable(otherwise, then, Vector256.Equals(a, b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes NegateWhere(Bytes value, Bytes sign, Bytes one) =>
        Avx2.Sign(value.AsSByte(), (sign | one).AsSByte()).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong SignBits(Bytes value) => value.ExtractMostSignificantBits();
}
