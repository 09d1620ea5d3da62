using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>
/// Seeds for the scramblers and CRCs of one slot. They depend on both nodes' epochs, so a block meant for a node
/// that has since restarted never verifies.
/// </summary>
internal readonly struct SlotSeeds(PerNode<int> epochs, long slot)
{
    private readonly uint _base = Hashing.Mix(Hashing.Mix((uint)epochs.A, (uint)epochs.B), (ushort)slot);

    public uint Upper(Station sender) => Hashing.Mix(_base, (uint)sender);

    public uint Lower(Station sender) => Hashing.Mix(_base, 4 + (uint)sender);
}

/// <summary>Which of the peer's blocks a node did not get.</summary>
/// <param name="Upper">A bit for each failed block of the upper layer.</param>
/// <param name="Lower">The same for the lower layer.</param>
/// <param name="InBroadcast">A layer of the relay's own failed first.</param>
internal readonly record struct BlockFailures(ulong Upper, ulong Lower, bool InBroadcast = false)
{
    public static BlockFailures Broadcast => new(ulong.MaxValue, ulong.MaxValue, true);

    public bool Failed(NodePlan sender, int block) =>
        ((block < sender.Upper.Format.Blocks ? Upper >> block : Lower >> (block - sender.Upper.Format.Blocks)) & 1) != 0;
}

/// <summary>An uplink slot at the relay. A scheme may overwrite its cells.</summary>
internal readonly record struct UplinkSlot(LinkPlan Plan, SlotSeeds Seeds, Cells Cells, PerNode<LinkEstimator> Uplinks)
{
    public float Noise => (float)(Uplinks.A.Noise + Uplinks.B.Noise) / 2;
}

/// <summary>A downlink frame that waits for its header and its turn.</summary>
internal sealed class DownlinkFrame(FrameLayout layout)
{
    public Cells Grid { get; } = layout.NewGrid();

    public long Slot { get; set; }

    /// <summary>Null if the frame carries nothing of that slot.</summary>
    public LinkPlan? Plan { get; set; }

    /// <summary>Set by a scheme that has put the uplinks' pilots in place of the relay's own.</summary>
    public PerNode<float> ForwardedGain { get; set; }

    public void SetData(Cells data) => layout.Map.Scatter(data, layout.DataRows(Grid));
}

/// <summary>The message that a node sent in one slot, kept until the relay's answer to it has come back.</summary>
internal sealed class SentSlot
{
    public byte[] Message { get; } = new byte[LinkPlan.LargestMessageBytes];

    /// <summary>The lower layer's cells at unit power, where there was room to keep them. That spares encoding them again.</summary>
    public Cells? LowerCells { get; init; }

    /// <summary>The peer's message in the same slot, where it came over the direct link.</summary>
    public byte[] DirectMessage => field ??= new byte[LinkPlan.LargestMessageBytes];

    public bool DirectMessageIsWhole { get; set; }

    public long Slot { get; set; }

    public LinkPlan Plan { get; set; } = null!;

    public SlotSeeds Seeds { get; set; }
}

/// <summary>A downlink frame at a node, with the channels that it came through. A scheme may overwrite its cells.</summary>
internal sealed class Reception(FrameLayout layout, Station own)
{
    public Station Own => own;

    public Station Peer => own.Peer();

    /// <summary>What this node put into the slot that the frame carries.</summary>
    public SentSlot Sent { get; set; } = null!;

    public LinkPlan Plan => Sent.Plan;

    public Cells Cells { get; } = new(layout.DataCells);

    public float Noise { get; set; }

    public CellChannel Downlink { get; } = NewChannel(layout);

    public CellChannel Direct { get; } = NewChannel(layout);

    /// <summary>Under amplify-and-forward, the channel from each node through the relay.</summary>
    public PerNode<CellChannel> Forwarded { get; } = new(NewChannel(layout), NewChannel(layout));

    public PerNode<float> ForwardedGain { get; set; }

    /// <summary>On one frequency, the slot that the peer was sending while this frame arrived.</summary>
    public long ConcurrentSlot { get; set; }

    public static CellChannel NewChannel(FrameLayout layout) => new(layout.Map.Columns, FrameLayout.DataSymbols);
}
