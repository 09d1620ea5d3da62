using System.Numerics;

namespace Radio.Dsp.FrontEnd;

/// <summary>
/// A receiver's offset, as a growing average. With a carrier offset DC falls on a data subcarrier, and an average
/// over N samples disturbs that one by about 208/N of its power: hence the long memory.
/// </summary>
internal sealed class DcEstimator
{
    private const int MostWindows = (1 << 20) / WindowStatistics.Length;

    private Complex _mean;
    private int _windows;

    public Complex32 Dc => Complex32.From(_mean);

    public void Add(in WindowStatistics window)
    {
        _windows = Math.Min(_windows + 1, MostWindows);
        _mean += (window.Mean - _mean) / _windows;
    }

    /// <summary>Forgets the past. The old estimate serves until the next window.</summary>
    public void Restart() => _windows = 0;
}
