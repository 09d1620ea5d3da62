using System.Runtime.CompilerServices;
using Radio.Dsp.Coding;

namespace Radio.Dsp.Lattice;

/// <summary>The LLR of the sum's parity against the received value, for one group of axes.</summary>
/// <remarks>
/// Entry q covers the values from q/32 - 2 to (q + 1)/32 - 2, with the sum counted from zero. With few levels the table
/// spans the sum's range and weighs each sum by its likelihood. With many it is one period of a wrapped Gaussian.
/// </remarks>
internal sealed class ParityTable
{
    public const int StepBits = 5;
    public const int StepsPerLevel = 1 << StepBits;
    public const int MarginLevels = 2;

    /// <summary>Bounds the table's size. With more sums than this, neighbours are nearly equally likely.</summary>
    private const int LargestWeighedSum = 32;

    private readonly sbyte[] _llrs = new sbyte[(LargestWeighedSum + (2 * MarginLevels)) * StepsPerLevel];

    // Brings an entry's number into the table.
    private int _mask;

    public static int Entries(LevelGroup group) => (group.LargestSum + (2 * MarginLevels)) * StepsPerLevel;

    [MethodImpl(Hot.Kernel)]
    public void Look(ReadOnlySpan<int> entries, Span<sbyte> llrs)
    {
        sbyte[] table = _llrs;
        int mask = _mask;
        llrs = llrs[..entries.Length];
        for (int i = 0; i < entries.Length; i++)
        {
            llrs[i] = table[entries[i] & mask];
        }
    }

    public void Fill(LevelGroup group, double deviation)
    {
        bool wrapped = group.LargestSum > LargestWeighedSum;
        _mask = wrapped ? (2 * StepsPerLevel) - 1 : -1;
        for (int entry = 0; entry < (wrapped ? _mask + 1 : Entries(group)); entry++)
        {
            double value = ((entry + 0.5) / StepsPerLevel) - MarginLevels;
            double even = 0, odd = 0;
            int nearest = (int)Math.Round(wrapped ? value : Math.Clamp(value, 0, group.LargestSum));
            for (int sum = nearest - 2; sum <= nearest + 2; sum++)
            {
                int ways = wrapped ? 1 : Math.Clamp(Math.Min(sum, group.LargestSum - sum) + 1, 0, group.Weak);
                double likelihood = ways * Math.Exp(-(value - sum) * (value - sum) / (2 * deviation * deviation));
                if (sum % 2 == 0)
                {
                    even += likelihood;
                }
                else
                {
                    odd += likelihood;
                }
            }

            _llrs[entry] = (sbyte)Math.Clamp(Math.Round(LdpcDecoder.StepsPerNat * Math.Log(even / odd)), -127, 127);
        }
    }
}
