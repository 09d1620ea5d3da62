using Radio.Dsp;
using Radio.Dsp.FrontEnd;

namespace Radio.Devices.FrontEnd;

/// <summary>
/// Follows a converter's level, and says by how much it is overdriven when its gain can do nothing about that.
/// </summary>
internal sealed class LevelMonitor(RadioInfo info, GainSteering steering, Action<string> warn)
{
    /// <summary>About five frames.</summary>
    private const int ModemSamplesPerVerdict = 1 << 17;
    private const double SecondsBetweenWarnings = 10;

    /// <summary>
    /// In the loudest window. The mean is then near -9 dBFS, where the peaks that are cut lie 50 dB down.
    /// </summary>
    private const double OverdrivenDbfs = -7.5;

    /// <summary>Stands for a converter that gives nothing but zeros.</summary>
    private const double LeastPower = 1e-12;

    private readonly ClippingMeter _meter = new();
    private readonly int _windowsPerVerdict = info.Oversample * ModemSamplesPerVerdict / WindowStatistics.Length;
    private volatile ReceiveLevel? _level;
    private double _loudestPower;
    private long _windows;
    private long _quietUntilWindow;

    /// <summary>Null until the first verdict.</summary>
    public ReceiveLevel? Level => _level;

    public void Add(in WindowStatistics window, bool hasSent)
    {
        _loudestPower = Math.Max(_loudestPower, window.Power);
        if (!steering.CanDrop)
        {
            _meter.Add(window);
        }

        if (++_windows % _windowsPerVerdict != 0)
        {
            return;
        }

        double? clippedDbfs = _meter.TakeLevelDbfs();
        double loudestDbfs = clippedDbfs ?? Decibels.FromPower(Math.Max(_loudestPower, LeastPower));
        bool overdriven = clippedDbfs is not null || (loudestDbfs > OverdrivenDbfs && !steering.CanDrop);
        _level = new ReceiveLevel(loudestDbfs, steering.GainDb, overdriven);
        _loudestPower = 0;
        if (clippedDbfs is { } levelDbfs && _windows >= _quietUntilWindow)
        {
            _quietUntilWindow = _windows + (long)(SecondsBetweenWarnings * info.SampleRateHz / WindowStatistics.Length);
            double excessDb = levelDbfs - GainControl.TargetDbfs;
            warn(Describe(excessDb, steering.IsAutomatic, selfInterference: info.InBand && hasSent));
        }
    }

    private static string Describe(double excessDb, bool atLowestGain, bool selfInterference)
    {
        string gain = atLowestGain ? "even at the lowest gain" : "at this rx_gain";
        string otherCure = atLowestGain ? "lower tx_gain" : "lower rx_gain or set it to \"auto\"";
        return selfInterference
            ? $"Self-interference saturates the ADC {gain}: about {excessDb:0} dB of isolation is missing. "
              + $"Separate the antennas further, or {otherCure}."
            : $"The receiver is clipping {gain}: the signal is about {excessDb:0} dB too strong. "
              + $"Add that much attenuation, or {otherCure}.";
    }
}
