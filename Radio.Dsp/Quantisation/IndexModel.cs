namespace Radio.Dsp.Quantisation;

/// <summary>How likely each quantiser index is, for Gaussian input at a rate in sixteenths of a bit a cell.</summary>
/// <remarks>
/// The trellis alternates between two sets of indices, the even and the odd, and each set has its own distribution,
/// proportional to exp(-index² / 2·variance). Only operations that IEEE 754 makes the same on every computer
/// go into the frequencies.
/// </remarks>
internal sealed class IndexModel
{
    public const int RateStepsPerBit = 16;
    public const int MinRateIndex = 20;
    public const int MaxRateIndex = 12 * RateStepsPerBit;
    public const int ProbabilityBits = 14;
    public const int SymbolsPerSet = 256;

    /// <summary>Inputs are clipped at this many standard deviations.</summary>
    public const float ClipDeviations = 5;

    /// <summary>A search for the least noise at each rate R gave a variance of this times 2^R.</summary>
    private const double VarianceAtRateZero = 0.23;

    /// <summary>2^(1/16), written out so that every computer has the same value.</summary>
    private const double VarianceRatioPerStep = 1.0442737824274138;

    private const int Total = 1 << ProbabilityBits;

    private readonly double[] _weights = new double[SymbolsPerSet];
    private readonly int[] _frequencies = new int[2 * SymbolsPerSet];
    private readonly float[] _bits = new float[2 * SymbolsPerSet];
    private readonly double[] _setWeights = new double[2];

    public int RateIndex { get; private set; }

    public double Variance { get; private set; }

    public int LargestIndex { get; private set; }

    /// <summary>Each symbol's share of 2^<see cref="ProbabilityBits"/>, the even set first.</summary>
    public ReadOnlySpan<int> Frequencies => _frequencies;

    /// <summary>
    /// The index that a symbol stands for. Each set counts outwards, the positive index before the negative:
    /// 0, unused, 2, -2, 4, ... and unused, unused, 1, -1, 3, ...
    /// </summary>
    public static int Index(int symbol)
    {
        int magnitude = Math.Max((symbol & (SymbolsPerSet - 2)) - (symbol / SymbolsPerSet), 0);
        return (symbol & 1) == 0 ? magnitude : -magnitude;
    }

    public static int NearestRateIndex(double bitsPerCell) =>
        Math.Clamp((int)Math.Round(bitsPerCell * RateStepsPerBit), MinRateIndex, MaxRateIndex);

    /// <summary>What a set's weights are divided by to make them probabilities.</summary>
    public double SetWeight(int set) => _setWeights[set];

    /// <summary>Becomes the model for <paramref name="rateIndex"/> sixteenths of a bit a cell.</summary>
    public void Select(int rateIndex)
    {
        if (rateIndex == RateIndex)
        {
            return;
        }

        RateIndex = rateIndex;
        Variance = VarianceAtRateZero;
        for (int i = 0; i < rateIndex; i++)
        {
            Variance *= VarianceRatioPerStep;
        }

        LargestIndex = (int)(ClipDeviations * Math.Sqrt(Variance)) + 3;
        Fill(0);
        Fill(1);
    }

    /// <summary>The length of the symbols under an ideal entropy coder.</summary>
    public double Bits(ReadOnlySpan<int> symbols)
    {
        float[] table = _bits;
        double total = 0;
        for (int i = 0; i < symbols.Length; i += 4)
        {
            ReadOnlySpan<int> four = symbols.Slice(i, 4);
            total += table[four[0]] + table[four[1]] + (table[four[2]] + table[four[3]]);
        }

        return total;
    }

    private void Fill(int set)
    {
        int first = set * SymbolsPerSet;
        double sum = 0;
        for (int i = 0; i < SymbolsPerSet; i++)
        {
            int index = Index(first + i);
            bool unused = i == 1 || (i == 0 && set == 1) || Math.Abs(index) > LargestIndex;
            _weights[i] = unused ? 0 : PortableMath.Decay(index * index / (2 * Variance));
            sum += _weights[i];
        }

        // Rounding carries its error forward, from the tails inwards, so that the frequencies add up exactly.
        _setWeights[set] = sum;
        int left = Total;
        for (int i = SymbolsPerSet - 1; i >= 0; i--)
        {
            int frequency = _weights[i] > 0 ? Math.Max(1, (int)((left * _weights[i] / sum) + 0.5)) : 0;
            _frequencies[first + i] = frequency;
            _bits[first + i] = frequency > 0 ? ProbabilityBits - MathF.Log2(frequency) : 0;
            left -= frequency;
            sum -= _weights[i];
        }
    }
}
