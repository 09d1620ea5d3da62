namespace Radio.Dsp.Lattice;

/// <summary>
/// The Maxwell-Boltzmann distribution of a shaped side's upper digits, for one radix: exp(-1.75·x²) with x from -1 to 1
/// across the levels.
/// </summary>
internal sealed class DigitOdds
{
    public const int TotalBits = 12;

    /// <summary>With many levels, the energy over that of equal odds.</summary>
    public const double LeastEnergyShare = 0.62;

    private const int Total = 1 << TotalBits;

    /// <summary>
    /// Trades energy against the downlink: this saves about 1.2 dB at the same rate, and makes the relay's sum 0.3 bit
    /// a cell longer than the payload.
    /// </summary>
    private const double Steepness = 1.75;

    private static readonly DigitOdds?[] ByRadix = new DigitOdds?[(LatticeFormat.MaxStrongLevels / 2) + 1];

    private DigitOdds(int radix)
    {
        double[] weights = new double[radix];
        Counts = new int[radix];
        Starts = new int[radix];
        for (int digit = 0; digit < radix; digit++)
        {
            double x = ((2.0 * digit) + 1 - radix) / radix;
            weights[digit] = PortableMath.Decay(Steepness * x * x);
        }

        double sum = weights.Sum(), running = 0, meanSquaredBits = 0;
        for (int digit = 0, start = 0; digit < radix; start += Counts[digit++])
        {
            running += weights[digit];
            Starts[digit] = start;
            Counts[digit] = (int)Math.Round(running / sum * Total) - start;
            Digits.AsSpan(start, Counts[digit]).Fill((byte)digit);

            double share = (double)Counts[digit] / Total;
            double bits = -Math.Log2(share);
            MeanBits += share * bits;
            meanSquaredBits += share * bits * bits;

            // A digit's two levels lie half a step either side of this.
            double middle = (2 * digit) + 1 - radix;
            Energy += share * ((middle * middle) + 0.25);
        }

        // Rounded, so that a last-place difference between two platforms' logarithms cannot change a block's size.
        BitsVariance = Math.Round(Math.Max(0, meanSquaredBits - (MeanBits * MeanBits)), 4);
        MeanBits = Math.Round(MeanBits, 6);
    }

    /// <summary>Each digit's share of the 4096 slots, and where it starts.</summary>
    public int[] Counts { get; }

    public int[] Starts { get; }

    /// <summary>The digit that each slot belongs to.</summary>
    public byte[] Digits { get; } = new byte[Total];

    public double MeanBits { get; }

    public double BitsVariance { get; }

    /// <summary>The mean power of one axis at spacing 1.</summary>
    public double Energy { get; }

    public static DigitOdds For(LevelGroup group, LatticeSide side)
    {
        int radix = group.Levels(side) / 2;
        return ByRadix[radix] ??= new(radix);
    }
}
