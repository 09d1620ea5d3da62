using Radio.Dsp;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>An uplink slot at the relay.</summary>
/// <param name="Seeds">Its scramblers' seeds.</param>
/// <param name="Grid">Its cells, of which a scheme may overwrite the data symbols.</param>
/// <param name="Uplinks">The channels that they came through.</param>
internal readonly record struct UplinkSlot(SlotSeeds Seeds, Cells Grid, PerNode<LinkEstimator> Uplinks)
{
    /// <summary>A node that sent no data in this slot, where the plan serves the other alone.</summary>
    public Station? Absent { get; init; }

    /// <summary>The data symbols in which the nodes sent together.</summary>
    public Cells Cells => CellsFrom(Station.A);

    public Disturbance Noise => new((float)(Uplinks.A.Noise + Uplinks.B.Noise) / 2, Uplinks.A.NoiseProfile);

    public Cells CellsFrom(Station node) => Uplinks[node].Layout.DataRows(Grid);

    /// <summary>Decodes a layer that had a phase to itself.</summary>
    /// <returns>A bit for each block that failed.</returns>
    public ulong DecodeAlone(StationCodecs codecs, Station node, Layer layer, Span<byte> message)
    {
        LinkEstimator uplink = Uplinks[node];
        Disturbance noise = new((float)uplink.Noise, uplink.NoiseProfile);
        return codecs.In(uplink.Layout).Layers.Decode(
            Lower(node, layer), noise, CellsFrom(node), message, $"from {node}");
    }

    /// <summary>How a node's upper layer arrives.</summary>
    public ArrivingLayer Upper(Station node, Layer layer) => new(layer, Seeds.Upper(node), Uplinks[node].Channel);

    public ArrivingLayer Lower(Station node, Layer layer) => new(layer, Seeds.Lower(node), Uplinks[node].Channel);
}
