using Radio.Dsp.Modulation;
using Radio.Link.Control;
using Radio.Link.Delivery;
using Radio.Link.Plans;

namespace Radio.Link.Increments;

/// <summary>
/// One slot's lower layer: new blocks in its first cells, and increments for earlier slots in the rest.
/// </summary>
/// <param name="Format">The new blocks.</param>
/// <param name="Seed">Their seed.</param>
/// <param name="Increments">What follows them.</param>
internal readonly record struct IncrementalLayer(LayerFormat Format, uint Seed, Increment[] Increments)
{
    /// <summary>Whether increments that came over the air fit a layer.</summary>
    public static bool Fit(Increment[] increments, int cells) =>
        Increment.CellsOf(increments) <= cells
        && Array.TrueForAll(increments, increment => increment.CellsPerBlock >= Qam.MinCells);

    /// <summary>A node's planned layers, with the lower one's new blocks cut down to the cells that are left.</summary>
    public static NodeLayers Beside(NodeLayers planned, Increment[] increments, int cells)
    {
        if (increments.Length == 0)
        {
            return planned;
        }

        LayerFormat format = planned.Lower.Format.Shortened(cells - Increment.CellsOf(increments), cells);
        format = format.BlockBytes >= BlockHeader.SmallestBlockBytes ? format : default;
        return planned with { Lower = planned.Lower with { Format = format } };
    }
}
