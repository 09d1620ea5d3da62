using MathNet.Numerics;

namespace Radio.Dsp.FrontEnd;

/// <summary>
/// Tells from the share of clipped values how strong a noise-like signal was before the converter cut it.
/// </summary>
internal sealed class ClippingMeter
{
    /// <summary>A window with fewer clipped values has only met a peak.</summary>
    public const int FewestClippedValues = 4;

    private const int ValuesPerWindow = 2 * WindowStatistics.Length;
    private const int FewestWindows = 16;

    private readonly int[] _windowsByClippedValues = new int[ValuesPerWindow + 1];

    /// <summary>A Gaussian signal of power P has a share erfc(level/√P) of its values beyond ±level.</summary>
    public static double LevelDbfs(double clippedValues, int windows)
    {
        double values = (double)windows * ValuesPerWindow;
        double share = Math.Min(clippedValues, values - 1) / values;
        return 20 * Math.Log10(WindowStatistics.ClipLevel / SpecialFunctions.ErfcInv(share));
    }

    public void Add(in WindowStatistics window) => _windowsByClippedValues[window.ClippedValues]++;

    /// <summary>The level of the loudest bursts since the last call, or null if clipping was rare.</summary>
    public double? TakeLevelDbfs()
    {
        int worst = _windowsByClippedValues.AsSpan().LastIndexOfAnyExcept(0);
        int windows = 0;
        double values = 0;
        for (int clipped = Math.Max(FewestClippedValues, worst / 3); clipped <= worst; clipped++)
        {
            windows += _windowsByClippedValues[clipped];
            values += (double)clipped * _windowsByClippedValues[clipped];
        }

        Array.Clear(_windowsByClippedValues);
        return windows >= FewestWindows ? LevelDbfs(values, windows) : null;
    }
}
