using System.Numerics;

namespace Radio.Dsp.FrontEnd;

/// <summary>
/// Finds k in a receiver's y = x + k·x*, knowing only that E[x²] = 0. Then c = E[y²]/E[|y|²] = 2k/(1 + |k|²).
/// Every window has the same weight, so a loud preamble, whose own E[x²] is not quite zero, counts no more than noise.
/// </summary>
internal sealed class ImageEstimator
{
    private const int FewestWindows = 64;
    private const int MostWindows = (1 << 23) / WindowStatistics.Length;

    /// <summary>|c|² over its variance exceeds this by chance with probability exp(-12).</summary>
    private const double Significance = 12;

    /// <summary>
    /// More repeats than this mean a signal under one step of the converter, whose rounding favours I or Q.
    /// </summary>
    private const int MostRepeats = WindowStatistics.Length / 3;

    /// <summary>An image stronger than -12 dB is taken for a property of the signal.</summary>
    private const double LargestRatio = 0.5;

    private Complex _mean;
    private double _meanSquare;
    private int _windows;

    /// <summary>
    /// k, or zero while the evidence could be chance. It sets in gradually, so that an echo canceller can follow.
    /// </summary>
    public Complex32 Image
    {
        get
        {
            double square = Square(_mean), threshold = Significance * (_meanSquare - square) / Math.Max(_windows, 1);
            if (_windows < FewestWindows || square <= threshold || square > LargestRatio * LargestRatio)
            {
                return default;
            }

            double doubt = threshold / square;
            return Complex32.From(_mean * (1 - (doubt * doubt)) / (1 + Math.Sqrt(1 - square)));
        }
    }

    public void Add(in WindowStatistics window)
    {
        if (window.ClippedValues > 0 || window.RepeatedValues > MostRepeats || window.Power <= 0)
        {
            return;
        }

        Complex ratio = window.PseudoPower / window.Power;
        _windows = Math.Min(_windows + 1, MostWindows);
        _mean += (ratio - _mean) / _windows;
        _meanSquare += (Square(ratio) - _meanSquare) / _windows;
    }

    private static double Square(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
}
