using Radio.Dsp;
using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>A downlink frame that waits for its header and its turn.</summary>
internal sealed class DownlinkFrame(FrameLayout layout)
{
    public Cells Grid { get; } = layout.NewGrid();

    /// <summary>The downlinks' symbols under the plan of the slot that it is to carry.</summary>
    public Airtime Airtime { get; set; }

    /// <summary>The data symbols that both nodes listen to, which are silent when a scheme gets them.</summary>
    public Cells Data => PhaseTo(Station.A).DataRows(Grid);

    public long Slot { get; private set; }

    /// <summary>Null if the frame carries nothing of that slot.</summary>
    public LinkPlan? Plan { get; set; }

    /// <summary>Set by a scheme that has put the uplinks' pilots in place of the relay's own.</summary>
    public PerNode<float> ForwardedGain { get; set; }

    /// <summary>How much of full power is the relay's own noise, where it amplifies.</summary>
    public float ForwardedNoise { get; set; }

    /// <summary>The increments that each node's header listed; null for a node that was not heard.</summary>
    public PerNode<Increment[]?> Increments { get; set; }

    public FrameLayout PhaseTo(Station listener) => layout.Downlink(Airtime, listener);

    /// <summary>Starts on another slot, of which it carries nothing so far.</summary>
    public void Reset(long slot)
    {
        Slot = slot;
        Plan = null;
        ForwardedGain = default;
        Increments = default;
    }
}
