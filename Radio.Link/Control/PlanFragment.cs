using System.Buffers.Binary;
using Radio.Dsp.Bits;

namespace Radio.Link.Control;

/// <summary>One piece of the newest plan. The relay repeats the pieces in turn, one in each header.</summary>
/// <param name="PlanId">The plan; 0 while there is none.</param>
/// <param name="Index">Which piece this is.</param>
/// <param name="LastIndex">The plan's last piece.</param>
/// <param name="Content">Sixteen bytes of it.</param>
internal readonly record struct PlanFragment(int PlanId, int Index, int LastIndex, UInt128 Content)
{
    public const int Bytes = 16;
    public const int LargestCount = 64;

    public static PlanFragment Of(int planId, ReadOnlySpan<byte> plan, long turn)
    {
        int count = plan.Length / Bytes, index = (int)(turn % count);
        return new(planId, index, count - 1, BinaryPrimitives.ReadUInt128BigEndian(plan[(index * Bytes)..]));
    }

    public void CopyInto(Span<byte> plan) => BinaryPrimitives.WriteUInt128BigEndian(plan[(Index * Bytes)..], Content);

    public PlanFragment Transfer(ref BitStream bits)
    {
        PlanFragment fragment = new(bits.Unsigned(PlanId, 8), bits.Unsigned(Index, 6), bits.Unsigned(LastIndex, 6), 0);
        for (int shift = 96; shift >= 0; shift -= 32)
        {
            uint word = (uint)bits.Unsigned((uint)(Content >> shift), 32);
            fragment = fragment with { Content = (fragment.Content << 32) | word };
        }

        return fragment;
    }
}
