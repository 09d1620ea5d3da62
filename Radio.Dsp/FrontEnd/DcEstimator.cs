using System.Numerics;

namespace Radio.Dsp.FrontEnd;

/// <summary>
/// A receiver's offset, as a growing average. With a carrier offset DC falls on a data subcarrier, and an average
/// over N samples disturbs that one by about 208/N of its power: hence the long memory.
/// </summary>
internal sealed class DcEstimator
{
    private const int MostWindows = (1 << 20) / WindowStatistics.Length;

    private Complex mean;
    private int windows;

    public Complex32 Dc => Complex32.From(mean);

    public void Add(in WindowStatistics window)
    {
        windows = Math.Min(windows + 1, MostWindows);
        mean += (window.Mean - mean) / windows;
    }

    /// <summary>Forgets the past. The old estimate serves until the next window.</summary>
    public void Restart() => windows = 0;
}
