using Radio.Dsp;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>An uplink slot at the relay.</summary>
/// <param name="Seeds">Its scramblers' seeds.</param>
/// <param name="Cells">Its data symbols, which a scheme may overwrite.</param>
/// <param name="Uplinks">The channels that they came through.</param>
internal readonly record struct UplinkSlot(SlotSeeds Seeds, Cells Cells, PerNode<LinkEstimator> Uplinks)
{
    /// <summary>A node that sent no data in this slot, where the plan serves the other alone.</summary>
    public Station? Absent { get; init; }

    public Disturbance Noise => new((float)(Uplinks.A.Noise + Uplinks.B.Noise) / 2, Uplinks.A.NoiseProfile);

    /// <summary>How a node's upper layer arrives.</summary>
    public ArrivingLayer Upper(Station node, Layer layer) => new(layer, Seeds.Upper(node), Uplinks[node].Channel);

    public ArrivingLayer Lower(Station node, Layer layer) => new(layer, Seeds.Lower(node), Uplinks[node].Channel);
}
