namespace Radio.Dsp.Lattice;

/// <summary>One of the two nodes whose signals add up on the grid. The strong one has no fewer levels.</summary>
internal enum LatticeSide
{
    Weak,
    Strong,
}

/// <summary>How two nodes fill one integer grid. A pattern of 16 axes mixes neighbouring level counts.</summary>
/// <param name="CodeStep">Picks the code rate of every axis's lowest bit; below <see cref="CodeSteps"/>.</param>
/// <param name="WeakSixteenths">16 times the mean of M/2, where the weak side has M levels: 16 to 1024.</param>
/// <param name="StrongSixteenths">
/// 16 times the mean of L, where the strong side has L·M levels; if joint, of half its levels. 16 to 2048.
/// </param>
/// <param name="Joint">
/// Whether the common part holds the whole sum, modulo the strong side's levels, and there is no excess.
/// </param>
/// <param name="Shaped">Whether inner levels are likelier than outer ones; see <see cref="DigitOdds"/>.</param>
internal readonly record struct LatticeFormat(
    int CodeStep, int WeakSixteenths, int StrongSixteenths, bool Joint, bool Shaped = false)
{
    public const int MaxWeakLevels = 128;
    public const int MaxStrongLevels = 256;

    private const int Axes = LevelPattern.Axes;

    /// <summary>A cell whose two axes each lie at ±1/2.</summary>
    private const double TwoLevelEnergy = 0.5;

    /// <summary>Keeps a format's own energy from rounding down to the format below it.</summary>
    private const double RoundingAllowance = 1e-6;

    public static int CodeSteps => LatticeThresholds.Steps;

    /// <summary>Ask this of a format that came over the air: the other members assume it.</summary>
    public bool IsValid =>
        CodeStep >= 0 && CodeStep < CodeSteps
        && WeakSixteenths is >= Axes and <= Axes * MaxWeakLevels / 2
        && StrongSixteenths is >= Axes and <= Axes * MaxStrongLevels / 2
        && (Joint ? StrongSixteenths >= WeakSixteenths : new LevelPattern(this).MostLevels <= MaxStrongLevels)
        && (CodeStep >= LatticeThresholds.FirstStepWithUpperDigits || IsBinary);

    public double CodeRate => LatticeThresholds.CodeRate(CodeStep);

    /// <summary>
    /// The noise variance per cell, at spacing 1, at which the relay loses about 1 block in 100 of a 15,000-cell frame.
    /// </summary>
    public double NoiseLimit
    {
        get
        {
            double deviation = LatticeThresholds.Deviation(CodeStep, new LevelPattern(this));
            return 2 * deviation * deviation;
        }
    }

    /// <summary>Two equally likely levels on each side, and so no upper digits.</summary>
    private bool IsBinary => WeakSixteenths == Axes && StrongSixteenths == Axes && !Shaped;

    /// <summary>
    /// The most weak levels, and then the most strong levels, whose unshaped cell powers at spacing 1 are within these
    /// energies. Null if even two levels, which take 0.5, are too many. Code rates below 1/2 allow only two levels.
    /// </summary>
    public static LatticeFormat? Fit(int codeStep, double weakEnergy, double strongEnergy, bool joint)
    {
        bool affordable = weakEnergy >= TwoLevelEnergy && strongEnergy >= TwoLevelEnergy;
        if (codeStep < 0 || codeStep >= CodeSteps || !affordable)
        {
            return null;
        }

        if (codeStep < LatticeThresholds.FirstStepWithUpperDigits)
        {
            return new(codeStep, Axes, Axes, joint);
        }

        int strongSquares = SquaresWithin(strongEnergy, MaxStrongLevels);
        int weak = EvenLevelsWithin(Math.Min(SquaresWithin(weakEnergy, MaxWeakLevels), strongSquares));
        int strong = joint ? EvenLevelsWithin(strongSquares) : MultiplesWithin(strongSquares, weak);
        return new(codeStep, weak, strong, joint);
    }

    /// <summary>The mean cell power at spacing 1: unshaped, each axis of M levels has (M² - 1)/12.</summary>
    public double Energy(LatticeSide side)
    {
        LevelPattern pattern = new(this);
        if (!Shaped)
        {
            return (pattern.SumOfSquares(side) - Axes) / (6.0 * Axes);
        }

        double sum = 0;
        foreach (LevelGroup group in pattern)
        {
            sum += group.Axes * DigitOdds.For(group, side).Energy;
        }

        return sum / LevelPattern.CellsPerRow;
    }

    /// <summary>The same for each cell of a row. A mix of small level counts parts them by up to 7 dB.</summary>
    public Span<float> CellEnergies(LatticeSide side, Span<float> row)
    {
        row.Clear();
        int axis = 0;
        foreach (LevelGroup group in new LevelPattern(this))
        {
            int levels = group.Levels(side);
            double energy = Shaped ? DigitOdds.For(group, side).Energy : ((levels * levels) - 1) / 12.0;
            for (int end = axis + group.Axes; axis < end; axis++)
            {
                row[LevelPattern.CellOf(axis)] += (float)energy;
            }
        }

        return row;
    }

    public int Blocks(int cells) => BlockLayout.CountBlocks(CodeStep, cells);

    /// <summary>The payload of one block, without its CRC and its Reed-Solomon checks.</summary>
    public int BlockBytes(LatticeSide side, int cells) => new BlockLayout(this, cells).PayloadBytes(side);

    /// <summary>What both nodes need from the relay, for all blocks.</summary>
    public int CommonBytes(int cells)
    {
        BlockLayout layout = new(this, cells);
        return layout.Blocks * layout.CommonBytes;
    }

    /// <summary>What only the weak node needs from the relay, for all blocks.</summary>
    public int ExcessBytes(int cells)
    {
        BlockLayout layout = new(this, cells);
        return layout.Blocks * layout.ExcessBytes;
    }

    /// <summary>The largest sum of the squared level counts over a pattern that an energy allows.</summary>
    private static int SquaresWithin(double energy, int mostLevels) =>
        (int)Math.Min((Axes * ((6 * energy) + 1)) + RoundingAllowance, Axes * mostLevels * mostLevels);

    private static int EvenLevelsWithin(int squares)
    {
        int half = (int)Math.Sqrt(squares / (4.0 * Axes));
        return (Axes * half) + ((squares - (4 * Axes * half * half)) / (4 * ((2 * half) + 1)));
    }

    /// <summary>Each axis gets the multiple that all can afford; then those with fewest levels get one more.</summary>
    private static int MultiplesWithin(int squares, int weakSixteenths)
    {
        int wideAxes = weakSixteenths % Axes;
        int narrowAxes = Axes - wideAxes;
        int narrow = 2 * (weakSixteenths / Axes);
        int wide = wideAxes == 0 ? narrow : narrow + 2;
        int weakSquares = (narrowAxes * narrow * narrow) + (wideAxes * wide * wide);
        int multiple = Math.Min((int)Math.Sqrt((double)squares / weakSquares), MaxStrongLevels / wide);

        // Raising an axis of M levels from L to L + 1 costs (2L + 1)·M².
        int spare = (squares - (multiple * multiple * weakSquares)) / ((2 * multiple) + 1);
        int raised = (multiple + 1) * narrow > MaxStrongLevels ? 0 : Math.Min(spare / (narrow * narrow), narrowAxes);
        if (raised == narrowAxes && (multiple + 1) * wide <= MaxStrongLevels)
        {
            raised += (spare - (raised * narrow * narrow)) / (wide * wide);
        }

        return (Axes * multiple) + raised;
    }
}
