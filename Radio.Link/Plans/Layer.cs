using System.Globalization;
using Radio.Dsp;
using Radio.Dsp.Bits;
using Radio.Dsp.Modulation;
using Radio.Link.Delivery;

namespace Radio.Link.Plans;

/// <summary>A coded signal and its amplitude, where 1 is the sender's full power.</summary>
internal readonly record struct Layer(LayerFormat Format, float Amplitude)
{
    public int Bytes => Format.Bytes;

    public bool IsEmpty => Bytes == 0;

    public float Power => Amplitude * Amplitude;

    /// <summary>Whether this is no layer at all, or one that the QAM codec can put into so many cells.</summary>
    public bool Fits(int cells) => this == default
        || (Format.BlockBytes >= BlockHeader.SmallestBlockBytes && Amplitude is > 0 and <= 1 && Format.Fits(cells));

    public Layer Transfer(ref BitStream bits)
    {
        if (!bits.Flag(!IsEmpty))
        {
            return default;
        }

        LayerFormat format = new(
            bits.Unsigned(Format.BitsPerCell, 4),
            bits.Unsigned(Format.Blocks, 6),
            bits.Unsigned(Format.BlockBytes, 15),
            bits.Unsigned(Format.Shaping, 3));
        return new(format, bits.Half(Amplitude));
    }

    /// <summary>Some QAM layers that one station adds up, in words.</summary>
    public static string Describe(int cells, params Layer[] layers)
    {
        List<string> parts = [];
        foreach (Layer layer in layers)
        {
            if (!layer.IsEmpty)
            {
                parts.Add(layer.DescribeQam(cells));
            }
        }

        return parts.Count == 0 ? "silent" : string.Join(" + ", parts);
    }

    /// <param name="signal">The constellation's name.</param>
    /// <param name="energy">Its mean energy at an amplitude of 1.</param>
    /// <param name="cells">The data cells in a frame.</param>
    public string Describe(string signal, double energy, int cells)
    {
        string level = Numbers.Level(Decibels.FromPower(Power * energy));
        return string.Create(
            CultureInfo.InvariantCulture, $"{signal} with {8.0 * Bytes / cells:0.00} bit at {level} dB");
    }

    private string DescribeQam(int cells) =>
        Describe($"{(Format.Shaping > 0 ? "shaped " : "")}{1 << Format.BitsPerCell}-QAM", energy: 1, cells);
}
