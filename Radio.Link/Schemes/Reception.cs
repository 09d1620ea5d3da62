using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Dsp.Ofdm;
using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Link.Increments;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>A downlink frame at a node, with the channels that it came through.</summary>
/// <param name="layout">The frame, or the phase of it that the node has listened to.</param>
/// <param name="own">The node.</param>
internal sealed class Reception(FrameLayout layout, Station own)
{
    public FrameLayout Layout => layout;

    public Station Own => own;

    public Station Peer => own.Peer();

    /// <summary>What this node put into the slot that the frame carries.</summary>
    public SentSlot Sent { get; set; } = null!;

    public LinkPlan Plan => Sent.Plan;

    /// <summary>
    /// Starts with the data symbols. A scheme may overwrite it, and has room for a signal of any phase.
    /// </summary>
    public Cells Cells { get; } = new(layout.Format.DataSymbols * Numerology.UsedSubcarriers);

    /// <summary>The cells that the peer had in that slot.</summary>
    public int PeerCells => layout.CellsIn(Plan.Phases).Uplinks[Peer];

    /// <summary>What the peer sent in that slot: the plan's layers, less the cells of its increments.</summary>
    public NodeLayers PeerLayers { get; set; }

    public Increment[] PeerIncrements { get; set; } = [];

    /// <summary>Finishes the peer's lower layer, where the plan sends increments.</summary>
    public IncrementReceiver? Increments { get; set; }

    public float NoiseFloor { get; set; }

    public NoiseProfile NoiseProfile { get; } = new(layout.DataSymbols);

    public Disturbance Noise => new(NoiseFloor, NoiseProfile);

    public CellChannel Downlink { get; } = layout.NewChannel();

    public CellChannel Direct { get; } = layout.NewChannel();

    /// <summary>Where the relay forwards references, the channel from each node through it.</summary>
    public PerNode<CellChannel> Forwarded { get; } = new(layout.NewChannel(), layout.NewChannel());

    public PerNode<float> ForwardedGain { get; set; }

    /// <summary>How much of the relay's full power was its own noise, if its header said.</summary>
    public float? ForwardedNoise { get; set; }

    /// <summary>On one frequency, the slot that the peer was sending while this frame arrived.</summary>
    public long ConcurrentSlot { get; set; }

    /// <summary>How the peer's lower layer arrives through a channel, with a further gain.</summary>
    public ArrivingLayer PeersLower(CellChannel channel, float gain = 1) =>
        new(PeerLayers.Lower, Sent.Seeds.Lower(Peer), channel, gain);
}
