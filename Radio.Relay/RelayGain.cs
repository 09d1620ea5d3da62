using Radio.Hosting.Gain;
using Radio.Hosting.Streaming;
using Radio.Link.Control;
using Radio.Relay.Uplink;
using Radio.Theory;

namespace Radio.Relay;

/// <summary>
/// The relay's part in finding the transmit gains: what the nodes' headers say of its own, and of theirs.
/// </summary>
internal sealed class RelayGain(StationRuntime runtime, UplinkReceiver uplink)
{
    private readonly AutomaticGain _gain = new(runtime, listeners: 2);

    public bool IsSearching => _gain.IsSearching;

    /// <summary>No plan made now would hold.</summary>
    public bool AnyoneIsSearching =>
        IsSearching || uplink.Nodes.A.Header.FindingGain || uplink.Nodes.B.Header.FindingGain;

    /// <summary>Called after each slot.</summary>
    public void Review()
    {
        Hear(0, uplink.Nodes.A);
        Hear(1, uplink.Nodes.B);
        _gain.Update(sending: true);
    }

    private void Hear(int listener, NodeTrack node)
    {
        UplinkHeader header = node.Header;
        if (header.FindingGain)
        {
            node.Uplink.History.Forget();
        }

        if (node.HearsRelay(uplink.Slot))
        {
            _gain.Hear(listener, header.Levels.UsableDownlinkDb, loaded: uplink.BothLocked, header.Clipping);
        }
    }
}
