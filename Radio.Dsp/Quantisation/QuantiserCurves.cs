namespace Radio.Dsp.Quantisation;

/// <summary>How the quantiser behaves on Gaussian cells, as measured by Radio.Benchmarks calibrate-quantiser.</summary>
internal static class QuantiserCurves
{
    public const double LowestBitsPerCell = (double)IndexModel.MinRateIndex / IndexModel.RateStepsPerBit;
    public const double TopBitsPerCell = (double)IndexModel.MaxRateIndex / IndexModel.RateStepsPerBit;
    public const int PointsPerBit = 4;
    public const int TypicalCells = 15_360;

    /// <summary>Keeps the noise finite where the overhead takes all of the room.</summary>
    private const double LeastIndexBits = 1e-6;

    /// <summary>The step times 2^(R/2), at R = 1.25, 1.5, ... bits of indices a cell.</summary>
    private static readonly double[] StepFactors =
    [
        1.8050, 1.8506, 1.8626, 1.8620, 1.8732, 1.8888, 1.9049, 1.9192, 1.9362, 1.9534, 1.9675, 1.9820,
        1.9932, 2.0050, 2.0144, 2.0215, 2.0288, 2.0333, 2.0391, 2.0437, 2.0470, 2.0509, 2.0533, 2.0556,
        2.0572, 2.0589, 2.0600, 2.0615, 2.0622, 2.0635, 2.0641, 2.0650, 2.0656, 2.0659, 2.0666, 2.0669,
        2.0674, 2.0678, 2.0684, 2.0686, 2.0690, 2.0695, 2.0700, 2.0704,
    ];

    /// <summary>The slope of the bits a cell against octaves of the step, at the same rates.</summary>
    private static readonly double[] Slopes =
    [
        2.21, 1.69, 1.42, 1.39, 1.54, 1.57, 1.64, 1.76, 1.83, 1.83, 1.81, 1.90,
        1.91, 1.97, 1.92, 1.97, 1.94, 1.98, 2.00, 2.00, 1.99, 2.04, 2.02, 2.01,
        2.02, 2.01, 2.03, 2.03, 2.02, 2.04, 2.02, 2.02, 2.01, 2.02, 2.03, 2.02,
        2.02, 2.02, 2.01, 2.02, 2.02, 2.02, 2.02, 2.02,
    ];

    /// <summary>The noise over that of an ideal quantiser, at the same rates.</summary>
    private static readonly double[] NoiseFactors =
    [
        1.362, 1.302, 1.254, 1.221, 1.199, 1.181, 1.168, 1.158, 1.152, 1.146, 1.141, 1.137,
        1.134, 1.132, 1.129, 1.126, 1.122, 1.121, 1.121, 1.119, 1.120, 1.118, 1.117, 1.116,
        1.115, 1.115, 1.114, 1.115, 1.114, 1.114, 1.113, 1.113, 1.113, 1.114, 1.113, 1.112,
        1.113, 1.114, 1.114, 1.113, 1.114, 1.115, 1.115, 1.115,
    ];

    /// <summary>The step, in deviations of an axis, whose indices take this many bits a cell.</summary>
    public static double Step(double indexBits) => Interpolate(StepFactors, indexBits) * double.Exp2(-indexBits / 2);

    /// <summary>How fast the bits a cell grow as the step shrinks, with the model held fixed.</summary>
    public static double BitsPerOctave(double indexBits) => Interpolate(Slopes, indexBits);

    public static double NoiseShare(double bitsPerCell)
    {
        double overheadBits = 8.0 * CellQuantiser.OverheadBytes / TypicalCells;
        double indexBits = Math.Clamp(bitsPerCell - overheadBits, LeastIndexBits, TopBitsPerCell);
        double keptBits = Math.Max(indexBits, LowestBitsPerCell);
        double keptNoise = Interpolate(NoiseFactors, keptBits) / (double.Exp2(keptBits) - 1);

        // Leaving axes out raises the gain, and so the output's power, by the inverse of the share that is kept.
        return ((1 + keptNoise) * keptBits / indexBits) - 1;
    }

    private static double Interpolate(double[] table, double indexBits)
    {
        double position = Math.Clamp((indexBits - LowestBitsPerCell) * PointsPerBit, 0, table.Length - 1);
        int below = Math.Min((int)position, table.Length - 2);
        return double.Lerp(table[below], table[below + 1], position - below);
    }
}
