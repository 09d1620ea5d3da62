using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp;

/// <summary>Eight complex numbers in two vectors. Loads and stores are unchecked: kernels check first.</summary>
internal readonly struct ComplexLanes(Vector256<float> re, Vector256<float> im)
{
    public const int Count = 8;

    public readonly Vector256<float> Re = re;
    public readonly Vector256<float> Im = im;

    public Complex32 Sum
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Vector256.Sum(Re), Vector256.Sum(Im));
    }

    public Vector256<float> Power
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (Re * Re) + (Im * Im);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes a, ComplexLanes b) =>
        new((a.Re * b.Re) - (a.Im * b.Im), (a.Re * b.Im) + (a.Im * b.Re));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes All(Complex32 value) => new(Vector256.Create(value.Re), Vector256.Create(value.Im));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes Load(in Planes planes, int index) =>
        new(Vector256.LoadUnsafe(ref planes.Re, (nuint)index), Vector256.LoadUnsafe(ref planes.Im, (nuint)index));

    /// <summary>A sample is one 64-bit word with I in its low half, so narrowing separates the parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes Load(ReadOnlySpan<Complex32> samples, int index)
    {
        ref ulong words = ref Unsafe.As<Complex32, ulong>(ref MemoryMarshal.GetReference(samples));
        Vector256<ulong> low = Vector256.LoadUnsafe(ref words, (nuint)index);
        Vector256<ulong> high = Vector256.LoadUnsafe(ref words, (nuint)index + 4);
        return new(Vector256.Narrow(low, high).AsSingle(), Vector256.Narrow(low >> 32, high >> 32).AsSingle());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes TimesConjugate(ComplexLanes other) =>
        new((Re * other.Re) + (Im * other.Im), (Im * other.Re) - (Re * other.Im));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(in Planes planes, int index)
    {
        Re.StoreUnsafe(ref planes.Re, (nuint)index);
        Im.StoreUnsafe(ref planes.Im, (nuint)index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(Span<Complex32> samples, int index)
    {
        ref ulong words = ref Unsafe.As<Complex32, ulong>(ref MemoryMarshal.GetReference(samples));
        Vector256<uint> i = Re.AsUInt32(), q = Im.AsUInt32();
        (Vector256.WidenLower(i) | (Vector256.WidenLower(q) << 32)).StoreUnsafe(ref words, (nuint)index);
        (Vector256.WidenUpper(i) | (Vector256.WidenUpper(q) << 32)).StoreUnsafe(ref words, (nuint)index + 4);
    }

    /// <summary>The starts of some cells' two planes, checked once to hold whole vectors up to a length.</summary>
    internal readonly ref struct Planes
    {
        public readonly ref float Re;
        public readonly ref float Im;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Planes(Cells cells, int length)
        {
            Lengths.RequireMultiple(length, Count);
            Re = ref MemoryMarshal.GetReference(cells.Re[..length]);
            Im = ref MemoryMarshal.GetReference(cells.Im[..length]);
        }
    }
}
