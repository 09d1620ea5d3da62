using Radio.Dsp;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>A downlink frame that waits for its header and its turn.</summary>
internal sealed class DownlinkFrame(FrameLayout layout)
{
    public Cells Grid { get; } = layout.NewGrid();

    /// <summary>The data symbols, which are silent when a scheme gets them.</summary>
    public Cells Data => layout.DataRows(Grid);

    public long Slot { get; set; }

    /// <summary>Null if the frame carries nothing of that slot.</summary>
    public LinkPlan? Plan { get; set; }

    /// <summary>Set by a scheme that has put the uplinks' pilots in place of the relay's own.</summary>
    public PerNode<float> ForwardedGain { get; set; }
}
