using Radio.Dsp;
using Radio.Dsp.Modulation;
using Radio.Link.Delivery;
using Radio.Link.Plans;

namespace Radio.Link.Planning;

/// <summary>Rounds planned rates to real layers.</summary>
internal static class LayerSizing
{
    /// <summary>The largest layer that works where this rate does; empty if there is none.</summary>
    public static Layer Layer(this Network network, double bits, double power)
    {
        double sinr = network.SinrFor(Math.Min(bits, LayerThresholds.MaxBitsPerCell));
        LayerFormat format = bits > 0 ? LayerFormat.Largest(Decibels.FromPower(sinr), network.Cells) : default;
        return format.BlockBytes >= BlockHeader.SmallestBlockBytes ? new Layer(format, Amplitude(power)) : default;
    }

    public static float Amplitude(double power) => (float)Math.Clamp(Math.Sqrt(power), 1e-4, 1);

    public static double BitsIn(this Network network, int bytes) => 8.0 * bytes / network.Cells;

    public static int BytesFor(this Network network, double bits) => (int)(bits * network.Cells / 8);
}
