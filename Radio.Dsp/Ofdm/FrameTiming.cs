using System.Numerics;
using System.Runtime.CompilerServices;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Dsp.Ofdm;

/// <summary>
/// Where a run of symbols lies in a stream whose clocks are off. Symbols keep to whole samples, and the fraction
/// that is left, with its drift, is a phase ramp across the subcarriers, so no resampler is needed.
/// </summary>
/// <param name="Start">The first prefix begins here, in samples.</param>
/// <param name="Stretch">The symbols last 1 + Stretch times their nominal length.</param>
/// <param name="CyclesPerSample">The carrier's offset.</param>
/// <param name="PhaseCycles">The carrier's phase at <paramref name="Start"/>.</param>
internal readonly record struct FrameTiming(double Start, double Stretch = 0, double CyclesPerSample = 0, double PhaseCycles = 0)
{
    /// <summary>The whole sample that centres the drift over this many symbols.</summary>
    public long FirstSample(int symbols) => (long)Math.Round(Start + (Stretch * symbols * SymbolSamples / 2));

    /// <summary>
    /// The factor on each subcarrier of the first symbol, and its ratio from one symbol to the next. With sign -1
    /// they undo the timing instead of applying it.
    /// </summary>
    public void Ramps(int symbols, int sign, double extraDelaySamples, double gain, Cells first, Cells step)
    {
        double fraction = Start - FirstSample(symbols);
        double delay = fraction + (Stretch * SymbolSamples / 2) + extraDelaySamples;
        double cycles = PhaseCycles - (CyclesPerSample * fraction);
        Subcarriers.DelayRamp(sign * delay, Complex.FromPolarCoordinates(gain, sign * Math.Tau * cycles), first);
        Subcarriers.DelayRamp(
            sign * Stretch * SymbolSamples, Complex.FromPolarCoordinates(1, sign * Math.Tau * CyclesPerSample * SymbolSamples), step);
    }

    /// <summary>exp(sign·j·2π·offset·n) over the samples of one symbol.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Carrier(int sign, Cells destination)
    {
        Rotor rotor = new(0, sign * Math.Tau * CyclesPerSample);
        for (int n = 0; n < destination.Length; n++)
        {
            destination[n] = rotor.Next();
        }
    }
}
