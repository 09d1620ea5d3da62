using Radio.Dsp.Modulation;
using Radio.Link.Control;

namespace Radio.Link.Increments;

/// <summary>Works out how many more coded bits a failed block needs, from its LLRs and the last slots.</summary>
internal sealed class IncrementSizer
{
    // A block with less of its information than this is better sent again.
    private const double LeastCompleteness = 0.15;

    // A request asks for at least a share of the block. An unseen burst makes a block seem more complete than it is,
    // and each round holds up delivery for a round trip, so that share grows quickly with each answer that fails.
    private const double FirstLeastShare = 0.03, LeastShareGrowth = 4, LargestLeastShare = 0.6;

    // A block that seems complete and still fails was misjudged, by about this share of what it has asked for so far.
    private const double MisjudgedShare = 0.6;

    // While under this share of the slots fail, a failure has some cause that the SNRs show badly. It then costs little
    // to ask for this much more, and saves a second round.
    private const double RareFailureShare = 0.3, RareFailureFactor = 1.6;

    // A block that needs more than this share again met a fault, and some of its LLRs are wrong. Repeating it is safer.
    private const double MostShareWhileRare = 0.4;

    // Uniform QAM, demapped bit by bit, carries what a Gaussian signal does at 1.5 dB less, up to its size.
    private const double QamLoss = 0.7;

    // An increment crosses a channel that is a round trip away, of which the last frames' mean is the best guess.
    private const double InformationMemoryFrames = 12;

    // A layer's cells are spread evenly, so the first few show its capacity to about 1%.
    private const int SampledCells = 512;

    private double? _meanCapacity;
    private double _failureShare = 1;

    private bool FailuresAreRare => _failureShare < RareFailureShare;

    /// <summary>Takes the SNRs of a slot's cells.</summary>
    /// <returns>Their capacity, in bits per cell.</returns>
    public double NoteChannel(ReadOnlySpan<float> snr)
    {
        double capacity = Capacity(snr[..Math.Min(SampledCells, snr.Length)]);
        _meanCapacity = double.Lerp(_meanCapacity ?? capacity, capacity, 1 / InformationMemoryFrames);
        return capacity;
    }

    public void NoteFirstTry(bool failed) =>
        _failureShare = double.Lerp(_failureShare, failed ? 1 : 0, 1 / InformationMemoryFrames);

    /// <summary>Whether to give up a block whose first increment would take so many cells.</summary>
    public bool IsBetterRepeated(SoftBlock soft, int incrementCells) =>
        soft.Completeness() < LeastCompleteness
        || (FailuresAreRare && incrementCells > MostShareWhileRare * soft.Coding.Cells);

    /// <param name="soft">The block.</param>
    /// <param name="rounds">The increments that it has had.</param>
    /// <param name="addedCells">The cells that they brought it.</param>
    public (int FirstBit, int Cells) Size(SoftBlock soft, int rounds, int addedCells)
    {
        int bitsPerCell = soft.Coding.Alphabet.BitsPerCell;
        double unlimited = Math.Log2(1 + (QamLoss * (double.Exp2(_meanCapacity ?? 0) - 1)));

        // A smooth minimum of that and the constellation's size.
        double information = -Math.Log2(double.Exp2(-unlimited) + double.Exp2(-bitsPerCell));
        double perBit = Math.Max(information, LayerFormat.MinBitsPerCell) / bitsPerCell;
        double forRounds = FirstLeastShare * Math.Pow(LeastShareGrowth, rounds);
        double forDoubt = soft.Completeness() >= 1 ? MisjudgedShare * addedCells / soft.Coding.Cells : 0;
        double leastShare = Math.Min(Math.Max(forRounds, forDoubt), LargestLeastShare);
        double excess = FailuresAreRare ? RareFailureFactor : 1;
        (int firstBit, int codedBits) = soft.Shortfall(perBit / excess, leastShare);
        return (firstBit, Math.Min(codedBits / bitsPerCell, Increment.MostCellsPerBlock));
    }

    /// <summary>The mean of log2(1 + SNR).</summary>
    private static double Capacity(ReadOnlySpan<float> snr)
    {
        const int FactorsPerLogarithm = 16;
        double bits = 0, product = 1;
        for (int cell = 0; cell < snr.Length; cell++)
        {
            product *= snr[cell] > 0 ? 1 + Math.Min(snr[cell], LayerCodec.MaxSnr) : 1;
            if ((cell + 1) % FactorsPerLogarithm == 0 || cell == snr.Length - 1)
            {
                bits += Math.Log2(product);
                product = 1;
            }
        }

        return bits / snr.Length;
    }
}
