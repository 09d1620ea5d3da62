namespace Radio.Dsp.Lattice;

/// <summary>How much noise each code rate bears, as measured by Radio.Benchmarks calibrate-lattice.</summary>
internal static class LatticeThresholds
{
    /// <summary>At lower code rates the upper digits are sliced wrongly too often to be worth correcting.</summary>
    public const int FirstStepWithUpperDigits = 13;

    private const double RootOfTwoOverPi = 0.7979;

    /// <summary>The 99.9% point z of a standard normal distribution.</summary>
    private const double NormalQuantile = 3.09;

    /// <summary>(z² - 1)/6 for the skew of a Poisson count, and 1/2 to round to the nearest count.</summary>
    private const double SkewAndRounding = 1.93;

    private static readonly int[] RatesPerMille =
    [
        80, 100, 125, 150, 175, 200, 230, 260, 300, 340, 380, 420, 460,
        500, 525, 550, 575, 600, 625, 650, 675, 700, 725, 750, 775, 800, 825, 850, 875, 900,
    ];

    /// <summary>The noise deviation of an axis at 1% block loss with two levels on each side, for every step.</summary>
    private static readonly double[] TwoAndTwo =
    [
        0.7707, 0.7209, 0.6633, 0.6185, 0.5919, 0.5698, 0.5390, 0.5110, 0.4810, 0.4601, 0.4362, 0.4155,
        0.3979, 0.3790, 0.3687, 0.3561, 0.3469, 0.3367, 0.3275, 0.3185, 0.3088, 0.3001, 0.2921, 0.2834,
        0.2751, 0.2660, 0.2565, 0.2473, 0.2356, 0.2239,
    ];

    /// <summary>The same with two and four levels, from <see cref="FirstStepWithUpperDigits"/> on.</summary>
    private static readonly double[] TwoAndFour =
    [
        0.3479, 0.3401, 0.3299, 0.3223, 0.3139, 0.3063, 0.2990, 0.2909, 0.2833, 0.2766, 0.2692, 0.2618,
        0.2538, 0.2459, 0.2375, 0.2271, 0.2161,
    ];

    /// <summary>The same with many levels.</summary>
    private static readonly double[] Many =
    [
        0.3264, 0.3203, 0.3109, 0.3047, 0.2978, 0.2914, 0.2844, 0.2778, 0.2711, 0.2653, 0.2585, 0.2522,
        0.2450, 0.2376, 0.2300, 0.2207, 0.2106,
    ];

    private static readonly double[] EdgeWeights =
        [.. Enumerable.Range(0, (LatticeFormat.MaxWeakLevels / 2) + 1).Select(half => EdgeWeight(2 * half))];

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
        double span = edges > 0.5 ? TwoAndTwo[step] - TwoAndFour[row] : TwoAndFour[row] - Many[row];
        return TwoAndFour[row] + (((2 * edges) - 1) * span);
    }

    /// <summary>
    /// How many wrong words a side's Reed-Solomon code must correct to fail under 1 block in 1000 at the noise limit.
    /// </summary>
    public static int CorrectableWords(int step, in LevelPattern pattern, LatticeSide side, int rows)
    {
        // A digit is wrong when the noise passes ±1, except outwards from the two lowest and the two highest sums.
        double exposed = 0;
        foreach (ref readonly LevelGroup group in pattern)
        {
            exposed += group.Levels(side) > 2 ? group.Axes * (1 - (3.0 / (group.Weak * group.Strong))) : 0;
        }

        if (exposed == 0)
        {
            return 0;
        }

        // 2Q(1/σ), from the first terms of its continued fraction.
        double deviation = Deviation(step, pattern);
        double variance = deviation * deviation;
        double prefactor = RootOfTwoOverPi * deviation * (1 + (2 * variance)) / (1 + (3 * variance));
        double errorChance = prefactor * PortableMath.Decay(0.5 / variance);

        // The Cornish-Fisher 99.9% point of a Poisson count.
        double mean = rows * exposed * errorChance;
        return Math.Min((int)(mean + (NormalQuantile * Math.Sqrt(mean)) + SkewAndRounding), ReedSolomon.MaxErrors);
    }

    /// <summary>
    /// The sum's parity is easier to tell where neighbouring sums differ in likelihood, towards the ends of its range.
    /// With M and S levels, this over M·S is 1 - Σ sqrt(P(s)·P(s + 1)).
    /// </summary>
    private static double EdgeWeight(int weakLevels) =>
        (weakLevels * weakLevels) - (2 * Enumerable.Range(0, weakLevels).Sum(k => Math.Sqrt(k * (k + 1))));
}
