using System.Runtime.Intrinsics;

namespace Radio.Dsp.Coding.Kernels;

/// <summary>The operations on bytes that the decoder needs of an instruction set. Unsigned unless so named.</summary>
internal unsafe interface ILanes<TVector>
    where TVector : unmanaged
{
    static abstract TVector Load(byte* source);

    static abstract void Store(TVector value, byte* destination);

    static abstract TVector Repeat(byte value);

    static abstract TVector Repeat(Vector128<byte> table);

    static abstract TVector Xor(TVector a, TVector b);

    static abstract TVector Add(TVector a, TVector b);

    static abstract TVector Subtract(TVector a, TVector b);

    /// <summary>The sum of signed bytes, saturated.</summary>
    static abstract TVector AddSigned(TVector a, TVector b);

    /// <summary>The difference of signed bytes, saturated.</summary>
    static abstract TVector SubtractSigned(TVector a, TVector b);

    /// <summary>max(a - b, 0) of unsigned bytes.</summary>
    static abstract TVector SubtractToZero(TVector a, TVector b);

    /// <summary>From signed to unsigned, so -128 gives 128.</summary>
    static abstract TVector Magnitude(TVector value);

    static abstract TVector Min(TVector a, TVector b);

    static abstract TVector Max(TVector a, TVector b);

    /// <summary>Indices are 0 to 15, into a repeated table.</summary>
    static abstract TVector Lookup(TVector table, TVector index);

    static abstract TVector IfEqual(TVector a, TVector b, TVector then, TVector otherwise);

    /// <summary>Negates the lanes in which sign is negative. The caller keeps a vector of ones in a register.</summary>
    static abstract TVector NegateWhere(TVector value, TVector sign, TVector one);

    static abstract ulong SignBits(TVector value);
}
