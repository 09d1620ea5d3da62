using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp.FrontEnd;

/// <summary>Four samples in a vector, as I, Q, I, Q.</summary>
internal static class IqVector
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Repeat(float i, float q) => Vector256.Create(i, q, i, q, i, q, i, q);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Swap(Vector256<float> samples) =>
        Vector256.Shuffle(samples, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Sum(Vector256<float> samples)
    {
        Vector128<float> half = samples.GetLower() + samples.GetUpper();
        return new Complex(half[0] + half[2], half[1] + half[3]);
    }
}
