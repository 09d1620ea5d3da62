using Radio.Dsp.FrontEnd;

namespace Radio.Devices.FrontEnd;

/// <summary>Says by how much a receiver is overdriven when its gain can do nothing about it.</summary>
internal sealed class ClippingAlarm(RadioInfo info, Action<string> warn)
{
    private const int WindowsPerVerdict = (1 << 17) / WindowStatistics.Length;
    private const double SecondsBetweenWarnings = 10;

    private readonly ClippingMeter meter = new();
    private long windows;
    private long quietUntilWindow;

    public void Add(in WindowStatistics window, bool atLowestGain, bool hasSent)
    {
        meter.Add(window);
        if (++windows % WindowsPerVerdict == 0 && meter.TakeLevelDbfs() is { } levelDbfs && windows >= quietUntilWindow)
        {
            quietUntilWindow = windows + (long)(SecondsBetweenWarnings * info.SampleRateHz / WindowStatistics.Length);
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
