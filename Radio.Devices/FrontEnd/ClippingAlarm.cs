using Radio.Dsp.FrontEnd;

namespace Radio.Devices.FrontEnd;

/// <summary>Says by how much a receiver is overdriven when its gain can do nothing about it.</summary>
internal sealed class ClippingAlarm(RadioInfo info, Action<string> warn)
{
    private const int WindowsPerVerdict = (1 << 17) / WindowStatistics.Length;
    private const double SecondsBetweenWarnings = 10;

    private readonly ClippingMeter _meter = new();
    private long _windows;
    private long _quietUntilWindow;

    public void Add(in WindowStatistics window, bool atLowestGain, bool hasSent)
    {
        _meter.Add(window);
        if (++_windows % WindowsPerVerdict == 0 && _meter.TakeLevelDbfs() is { } levelDbfs && _windows >= _quietUntilWindow)
        {
            _quietUntilWindow = _windows + (long)(SecondsBetweenWarnings * info.SampleRateHz / WindowStatistics.Length);
            warn(Describe(levelDbfs - GainControl.TargetDbfs, atLowestGain, selfInterference: info.InBand && hasSent));
        }
    }

    private static string Describe(double excessDb, bool atLowestGain, bool selfInterference)
    {
        string gain = atLowestGain ? "even at the lowest gain" : "at this rx_gain";
        string otherCure = atLowestGain ? "lower tx_gain" : "lower rx_gain or set it to \"auto\"";
        return selfInterference
            ? $"Self-interference saturates the ADC {gain}: about {excessDb:0} dB of isolation is missing. Separate the antennas further, or {otherCure}."
            : $"The receiver is clipping {gain}: the signal is about {excessDb:0} dB too strong. Add that much attenuation, or {otherCure}.";
    }
}
