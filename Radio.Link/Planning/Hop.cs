using Radio.Dsp;
using Radio.Dsp.Modulation;
using Radio.Link.Delivery;
using Radio.Link.Plans;

namespace Radio.Link.Planning;

/// <summary>What codes carry in the cells that one hop has, in the unit of rate of its <see cref="Network"/>.</summary>
/// <param name="cells">The hop's cells in a frame.</param>
/// <param name="share">Those over the cells that rates are counted against.</param>
/// <param name="thresholds">Our codes.</param>
/// <param name="ideal">Codes reach capacity instead.</param>
internal readonly struct Hop(int cells, double share, LayerThresholds thresholds, bool ideal)
{
    public int Cells => cells;

    /// <summary>
    /// The next hop has another length, and so rounds its blocks otherwise. A layer then never exceeds its rate.
    /// </summary>
    public bool RoundsDown { get; init; }

    public double MostBits => share * thresholds.MaxBitsPerCell;

    public double Bits(double sinr) => share * (ideal ? Math.Log2(1 + sinr) : thresholds.BitsPerCell(sinr));

    public double SinrFor(double bits) => SinrForOwn(bits / share);

    /// <summary>The largest layer that works where this rate does; empty if there is none.</summary>
    public Layer Layer(double bits, double power, UnevenBand band = default)
    {
        double sinr = SinrForOwn(Math.Min(bits / share, thresholds.MaxBitsPerCell));
        LayerFormat format = bits > 0 ? LayerFormat.Largest(Decibels.FromPower(sinr), cells, band) : default;
        double mostBytes = bits / share * cells / 8;
        if (RoundsDown && format.Bytes > mostBytes)
        {
            LayerFormat shorter = format with { BlockBytes = (int)(mostBytes / format.Blocks) };
            format = shorter.Fits(cells) ? shorter : format;
        }

        return format.BlockBytes >= BlockHeader.SmallestBlockBytes
            ? new Layer(format, Network.Amplitude(power))
            : default;
    }

    private double SinrForOwn(double bitsPerCell) =>
        ideal ? Math.Pow(2, bitsPerCell) - 1 : thresholds.SnrFor(bitsPerCell);
}
