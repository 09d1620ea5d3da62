using Radio.Dsp.Estimation;
using Radio.Dsp.Ofdm;

namespace Radio.Link.Schemes;

/// <summary>
/// A relay that passes a signal on silences the symbols in which a burst drowned it, to save power and bits.
/// </summary>
internal static class Blanking
{
    /// <summary>Whether a symbol's burst is stronger than the signal, of this power, that it fell on.</summary>
    public static bool Silences(UplinkSlot slot, int symbol, float signalPower)
    {
        (float floor, NoiseProfile? profile) = slot.Noise;
        return profile is not null && floor * (profile.Symbols[symbol] - 1) > signalPower + floor;
    }

    public static void Apply(UplinkSlot slot, float signalPower)
    {
        for (int symbol = 0; symbol < slot.Cells.Length / Numerology.UsedSubcarriers; symbol++)
        {
            if (Silences(slot, symbol, signalPower))
            {
                slot.Cells.Row(symbol).Clear();
            }
        }
    }
}
