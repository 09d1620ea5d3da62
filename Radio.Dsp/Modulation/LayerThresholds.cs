using System.Runtime.CompilerServices;

namespace Radio.Dsp.Modulation;

/// <summary>
/// <see cref="LayerFormat.Largest"/> for a frame's worth of cells as a continuous, rising curve and its inverse, cheap
/// enough for a planner's inner loop. SNRs are ratios; rates count the blocks' bytes, without their CRCs.
/// </summary>
internal static class LayerThresholds
{
    private const int Cells = 15_600;

    // A double's top bits are nearly its logarithm: the exponent and 4 more bits give 16 knots an octave.
    private const int FractionBits = 48;
    private const int HintsPerBit = 128;

    private static readonly long FirstKnot = (BitConverter.DoubleToInt64Bits(ThresholdOf(LayerFormat.Holding(1, Cells))) >> FractionBits) + 1;
    private static readonly double[] Rates = Tabulate();
    private static readonly int[] Hints = Index();

    /// <summary>The highest rate of any format.</summary>
    public static double MaxBitsPerCell => Rates[^1];

    /// <summary>Zero below the lowest format's threshold, and constant above the highest's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double BitsPerCell(double snr)
    {
        double[] rates = Rates;
        long bits = BitConverter.DoubleToInt64Bits(snr), knot = (bits >> FractionBits) - FirstKnot;
        if ((ulong)knot >= (ulong)(rates.Length - 1))
        {
            return snr > 1 ? rates[^1] : 0;
        }

        double fraction = (bits & ((1L << FractionBits) - 1)) * (1.0 / (1L << FractionBits));
        return rates[knot] + (fraction * (rates[knot + 1] - rates[knot]));
    }

    /// <summary>The least SNR that gives a rate: zero for none, +∞ above <see cref="MaxBitsPerCell"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double SnrFor(double bitsPerCell)
    {
        double[] rates = Rates;
        if (!(bitsPerCell > rates[0] && bitsPerCell <= rates[^1]))
        {
            return bitsPerCell > rates[^1] ? double.PositiveInfinity : bitsPerCell > 0 ? SnrAt(0) : 0;
        }

        int knot = Hints[(int)(bitsPerCell * HintsPerBit)];
        while (rates[knot + 1] < bitsPerCell)
        {
            knot++;
        }

        double fraction = (bitsPerCell - rates[knot]) / (rates[knot + 1] - rates[knot]);
        return SnrAt(knot) + (fraction * (SnrAt(knot + 1) - SnrAt(knot)));
    }

    private static double SnrAt(int knot) => BitConverter.Int64BitsToDouble((FirstKnot + knot) << FractionBits);

    private static double ThresholdOf(LayerFormat format) => Decibels.ToPower(format.RequiredSnrDb(Cells));

    private static double[] Tabulate()
    {
        int most = LayerFormat.Largest(double.PositiveInfinity, Cells).Bytes;
        List<double> rates = [];
        for (int bytes = 0; bytes < most;)
        {
            bytes = LayerFormat.Largest(Decibels.FromPower(SnrAt(rates.Count)), Cells).Bytes;
            rates.Add(Math.Max(8.0 * bytes / Cells, rates.LastOrDefault() + 1e-9));
        }

        return [.. rates];
    }

    /// <summary>For each small step of rate, the last knot below it.</summary>
    private static int[] Index()
    {
        int[] hints = new int[(int)(Rates[^1] * HintsPerBit) + 1];
        for (int i = 0, knot = 0; i < hints.Length; i++)
        {
            while (Rates[knot + 1] * HintsPerBit < i)
            {
                knot++;
            }

            hints[i] = knot;
        }

        return hints;
    }
}
