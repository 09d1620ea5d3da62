namespace Radio.Dsp.Lattice;

/// <summary>How much noise each code rate bears, as measured by LatticeCalibration in Radio.Benchmarks.</summary>
internal static class LatticeThresholds
{
    /// <summary>At lower code rates the noise makes the upper digits slip too often to be worth mending.</summary>
    public const int FirstStepWithUpperDigits = 13;

    private static readonly int[] RatesPerMille =
    [
        80, 100, 125, 150, 175, 200, 230, 260, 300, 340, 380, 420, 460,
        500, 525, 550, 575, 600, 625, 650, 675, 700, 725, 750, 775, 800, 825, 850, 875, 900,
    ];

    /// <summary>The noise deviation of an axis at 1% block loss with two levels on each side, for every step.</summary>
    private static readonly double[] TwoAndTwo =
    [
        0.7529, 0.7015, 0.6540, 0.6126, 0.5899, 0.5621, 0.5325, 0.5043, 0.4755, 0.4517, 0.4303, 0.4091,
        0.3917, 0.3751, 0.3653, 0.3521, 0.3437, 0.3341, 0.3257, 0.3158, 0.3059, 0.2977, 0.2904, 0.2820,
        0.2736, 0.2643, 0.2562, 0.2453, 0.2341, 0.2227,
    ];

    /// <summary>The same with two and four levels, from <see cref="FirstStepWithUpperDigits"/> on.</summary>
    private static readonly double[] TwoAndFour =
    [
        0.3461, 0.3371, 0.3272, 0.3194, 0.3118, 0.3045, 0.2966, 0.2897, 0.2824, 0.2753, 0.2679, 0.2606,
        0.2532, 0.2446, 0.2368, 0.2259, 0.2152,
    ];

    /// <summary>The same with many levels.</summary>
    private static readonly double[] Many =
    [
        0.3246, 0.3185, 0.3088, 0.3036, 0.2962, 0.2896, 0.2831, 0.2760, 0.2702, 0.2639, 0.2578, 0.2511,
        0.2446, 0.2363, 0.2295, 0.2200, 0.2100,
    ];

    private static readonly double[] EdgeWeights = [.. Enumerable.Range(0, (LatticeFormat.MaxWeakLevels / 2) + 1).Select(half => EdgeWeight(2 * half))];

    public static int Steps => RatesPerMille.Length;

    public static int CodeRatePerMille(int step) => RatesPerMille[step];

    public static double CodeRate(int step) => RatesPerMille[step] / 1000.0;

    /// <summary>The noise deviation of an axis at which about 1 block in 100 fails at the relay.</summary>
    public static double Deviation(int step, in LevelPattern pattern)
    {
        int row = step - FirstStepWithUpperDigits;
        if (row < 0)
        {
            return TwoAndTwo[step];
        }

        // 1 for two and two levels, 1/2 for two and four, and 0 for many.
        double edges = 0;
        foreach (ref readonly LevelGroup group in pattern)
        {
            edges += group.Axes * EdgeWeights[group.Weak >> 1] / (group.Weak * group.Strong);
        }

        edges *= 4 / (LevelPattern.Axes * EdgeWeights[1]);
        return TwoAndFour[row] + (((2 * edges) - 1) * (edges > 0.5 ? TwoAndTwo[step] - TwoAndFour[row] : TwoAndFour[row] - Many[row]));
    }

    /// <summary>How many wrong words a side's Reed-Solomon code must mend to fail under 1 block in 1000 at the noise limit.</summary>
    public static int Slips(int step, in LevelPattern pattern, LatticeSide side, int rows)
    {
        // A digit slips when the noise passes ±1, except outwards from the two lowest and the two highest sums.
        double exposed = 0;
        foreach (ref readonly LevelGroup group in pattern)
        {
            exposed += group.Levels(side) > 2 ? group.Axes * (1 - (3.0 / (group.Weak * group.Strong))) : 0;
        }

        if (exposed == 0)
        {
            return 0;
        }

        // 2Q(1/σ) from the first terms of its continued fraction, then the Cornish-Fisher 99.9% point of a Poisson count.
        double deviation = Deviation(step, pattern), variance = deviation * deviation;
        double chance = 0.7979 * deviation * (1 + (2 * variance)) / (1 + (3 * variance)) * PortableMath.Decay(0.5 / variance);
        double mean = rows * exposed * chance;
        return Math.Min((int)(mean + (3.09 * Math.Sqrt(mean)) + 1.93), ReedSolomon.MaxErrors);
    }

    /// <summary>
    /// The sum's parity is easier to tell where neighbouring sums differ in likelihood, towards the ends of its range.
    /// With M and S levels, this over M·S is 1 - Σ sqrt(P(s)·P(s + 1)).
    /// </summary>
    private static double EdgeWeight(int weakLevels) =>
        (weakLevels * weakLevels) - (2 * Enumerable.Range(0, weakLevels).Sum(k => Math.Sqrt(k * (k + 1))));
}
