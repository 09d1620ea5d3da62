using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Radio.Dsp.Coding.Kernels;

/// <summary>Puts received LLRs back in their places in the codeword.</summary>
internal static class RateMatching
{
    /// <summary>9 nats. No received bit may be so sure that its checks cannot overrule it.</summary>
    private const sbyte MaxLlr = 54;

    /// <summary>Adds the LLRs, which repeat after a period, to those of the sent message and parity bits.</summary>
    public static void Combine(ReadOnlySpan<sbyte> llrs, Span<sbyte> message, Span<sbyte> parity, int period)
    {
        while (!llrs.IsEmpty)
        {
            ReadOnlySpan<sbyte> turn = llrs[..Math.Min(period, llrs.Length)];
            int split = Math.Min(message.Length, turn.Length);
            Accumulate(turn[..split], message);
            Accumulate(turn[split..], parity);
            llrs = llrs[turn.Length..];
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static void Accumulate(ReadOnlySpan<sbyte> llrs, Span<sbyte> sums)
    {
        ReadOnlySpan<Vector<sbyte>> source = MemoryMarshal.Cast<sbyte, Vector<sbyte>>(llrs);
        Span<Vector<sbyte>> target = MemoryMarshal.Cast<sbyte, Vector<sbyte>>(sums)[..source.Length];
        Vector<sbyte> high = Vector.Create(MaxLlr), low = -high;
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = Vector.Min(Vector.Max(Vector.AddSaturate(target[i], source[i]), low), high);
        }

        for (int i = source.Length * Vector<sbyte>.Count; i < llrs.Length; i++)
        {
            sums[i] = (sbyte)Math.Clamp(sums[i] + llrs[i], -MaxLlr, MaxLlr);
        }
    }
}
