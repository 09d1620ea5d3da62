using Radio.Dsp.Coding;

namespace Radio.Dsp.Lattice;

/// <summary>The sizes of one block. Blocks are equal runs of rows of 8 cells; cells left over carry nothing.</summary>
/// <remarks>
/// A side's payload and CRC-32 are whitened and cut in two. The head goes into the LDPC message of the lowest bits,
/// followed by the Reed-Solomon checks of the upper digits; the tail becomes those digits. Inside a block, axes are
/// numbered down the rows first, so that each group of the pattern is one run.
/// </remarks>
internal readonly struct BlockLayout
{
    public const int MinCells = 512;
    public const int MaxCells = 1 << 18;
    public const int CrcBytes = 4;

    public readonly LevelPattern Pattern;

    /// <summary>Below rate 1/3 the first base graph would repeat bits. The second takes shorter blocks.</summary>
    private const int LowestGraph1RatePerMille = 333;

    private readonly int _codeStep;

    public BlockLayout(LatticeFormat format, int cells)
    {
        _codeStep = format.CodeStep;
        Pattern = new(format);
        Shaped = format.Shaped;
        Blocks = CountBlocks(_codeStep, cells);
        Rows = cells / LevelPattern.CellsPerRow / Blocks;
        MessageBytes = Axes * LatticeThresholds.CodeRatePerMille(_codeStep) / 8000;
    }

    public bool Shaped { get; }

    public int Blocks { get; }

    public int Rows { get; }

    public int MessageBytes { get; }

    public int Axes => Rows * LevelPattern.Axes;

    public LdpcCode Code => LdpcCode.For(8 * MessageBytes, Axes);

    public int CommonBytes => MessageBytes + DigitPacker.Bytes(this, DigitKind.Common);

    public int ExcessBytes => DigitPacker.Bytes(this, DigitKind.Excess);

    public static int CountBlocks(int codeStep, int cells)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(cells, MinCells);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(cells, MaxCells);

        int ratePerMille = LatticeThresholds.CodeRatePerMille(codeStep);
        int messageBits = 2 * cells * ratePerMille / 1000;
        int mostBits = ratePerMille < LowestGraph1RatePerMille
            ? LdpcCode.MaxGraph2MessageBits
            : LdpcCode.MaxMessageBits;
        return 1 + ((messageBits - 1) / mostBits);
    }

    /// <summary>Two checks of two bytes correct one word.</summary>
    public int CheckBytes(LatticeSide side) => 4 * LatticeThresholds.CorrectableWords(_codeStep, Pattern, side, Rows);

    /// <summary>The payload in the lowest bits' message. A shaper's state follows it, and then the checks.</summary>
    public int HeadBytes(LatticeSide side) => MessageBytes - CheckBytes(side) - (Shaped ? DigitShaper.StateBytes : 0);

    public int PayloadBytes(LatticeSide side)
    {
        int tailBytes = Shaped ? DigitShaper.Bytes(this, side) : DigitPacker.Bytes(this, (DigitKind)side);
        return HeadBytes(side) + tailBytes - CrcBytes;
    }

    public Cells CellsOf(int block, Cells frame)
    {
        int blockCells = Rows * LevelPattern.CellsPerRow;
        return frame.Slice(block * blockCells, blockCells);
    }
}
