using System.Runtime.CompilerServices;
using Radio.Dsp.Coding;
using Radio.Dsp.Coding.Kernels;

namespace Radio.Dsp.Modulation;

/// <summary>
/// All that has been received of one code block that did not decode: an LLR for each place in the code's circular
/// buffer (3GPP TS 38.212, 5.4.2.1). Increments add to it until the block verifies.
/// </summary>
internal sealed class SoftBlock
{
    /// <summary>Increments start at multiples of this many bits.</summary>
    public const int StepBits = 128;

    /// <summary>The longest circular buffer: 66 columns of 384 bits.</summary>
    public const int MostBits = 66 * BaseGraph.MaxLifting;

    // On a flat channel these codes need 1.05 to 1.08 times their message in information. The cells' SNRs are taken
    // a little low, so with this about one block in 40 needs a second increment after bursts.
    private const double InformationPerMessageBit = 1.055;

    // Weak bits early in the buffer are the message and the core parity, which help the decoder more than late parity.
    // They are sent again if that brings all but this share of the information that new parity would.
    private const double EarlyBitsBonus = 0.25;

    // 1 - H(error probability) for each LLR, read as an unsigned byte.
    private static readonly float[] InformationOfLlr = TabulateInformation();

    private readonly sbyte[] _llrs = new sbyte[MostBits];

    public BlockCoding Coding { get; private set; }

    /// <summary>The places up to the last one received.</summary>
    public ReadOnlySpan<sbyte> Llrs => _llrs.AsSpan(0, FilledBits);

    private int FilledBits { get; set; }

    private int Period => Coding.Code.Period;

    public void Reset(BlockCoding coding)
    {
        Coding = coding;
        FilledBits = 0;
        Array.Clear(_llrs);
    }

    /// <summary>Adds LLRs from a place on, round the end of the buffer if need be.</summary>
    public void Add(int firstBit, ReadOnlySpan<sbyte> llrs)
    {
        for (int place = firstBit % Period; !llrs.IsEmpty; place = 0)
        {
            int count = Math.Min(llrs.Length, Period - place);
            RateMatching.Combine(llrs[..count], _llrs.AsSpan(place, count), [], count);
            FilledBits = Math.Max(FilledBits, place + count);
            llrs = llrs[count..];
        }
    }

    /// <summary>The information held, as a share of what the block needs.</summary>
    public double Completeness() => Information(Llrs) / (InformationPerMessageBit * Coding.Code.MessageBits);

    /// <summary>The increment that should finish the block.</summary>
    /// <param name="informationPerBit">What each of its coded bits is expected to bring, from 0 to 1.</param>
    /// <param name="leastShare">Ask for at least this share of the block's need, whatever the LLRs claim.</param>
    public (int FirstBit, int CodedBits) Shortfall(double informationPerBit, double leastShare)
    {
        int steps = Period / StepBits;
        Span<float> known = stackalloc float[steps];
        for (int step = 0; step < steps; step++)
        {
            known[step] = step * StepBits < FilledBits ? Information(_llrs.AsSpan(step * StepBits, StepBits)) : 0;
        }

        double needed = InformationPerMessageBit * Coding.Code.MessageBits;
        double missing = Math.Max(needed - Floats.Sum(known), leastShare * needed);
        (int First, int Length, double Cost) best = (0, steps, double.PositiveInfinity);
        for (int first = 0; first < steps && first * StepBits < FilledBits + StepBits; first++)
        {
            // A bit that is partly known gains only its unknown part. Its LLRs add, so it gains less than all of that.
            int length = 0;
            double gained = 0;
            for (; gained < missing && length < steps; length++)
            {
                gained += informationPerBit * (StepBits - known[(first + length) % steps]);
            }

            double cost = length * missing / (gained + 1) * (1 + (EarlyBitsBonus * first * StepBits / FilledBits));
            best = cost < best.Cost ? (first, length, cost) : best;
        }

        return (best.First * StepBits, best.Length * StepBits);
    }

    private static float[] TabulateInformation()
    {
        float[] table = new float[256];
        for (int llr = sbyte.MinValue; llr <= sbyte.MaxValue; llr++)
        {
            table[(byte)llr] = InformationOf(Math.Abs(llr));
        }

        return table;
    }

    private static float InformationOf(int steps)
    {
        double wrong = 1 / (1 + Math.Exp((double)steps / LdpcDecoder.StepsPerNat));
        return (float)(1 + (wrong * Math.Log2(wrong)) + ((1 - wrong) * Math.Log2(1 - wrong)));
    }

    [MethodImpl(Hot.Kernel)]
    private static float Information(ReadOnlySpan<sbyte> llrs)
    {
        // Four sums, so that an addition need not wait for the one before.
        float[] table = InformationOfLlr;
        float first = 0, second = 0, third = 0, fourth = 0;
        for (; llrs.Length >= 4; llrs = llrs[4..])
        {
            first += table[(byte)llrs[0]];
            second += table[(byte)llrs[1]];
            third += table[(byte)llrs[2]];
            fourth += table[(byte)llrs[3]];
        }

        foreach (sbyte llr in llrs)
        {
            first += table[(byte)llr];
        }

        return first + second + (third + fourth);
    }
}
