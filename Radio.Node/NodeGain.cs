using Radio.Hosting.Gain;
using Radio.Hosting.Streaming;
using Radio.Link.Control;
using Radio.Node.Downlink;
using Radio.Theory;
using Radio.Theory.Deterministic;

namespace Radio.Node;

/// <summary>
/// A node's part in finding the transmit gains: what the relay's headers say of its own, and of the relay's.
/// </summary>
internal sealed class NodeGain(StationRuntime runtime, Station own)
{
    /// <summary>
    /// A node this much weaker than its peer adds under a fifth of the power that overdrives the relay.
    /// </summary>
    private const double BlamelessDb = 6;

    /// <summary>Headers cannot be read below this, so the relay has yet to measure the uplink.</summary>
    private const double UnmeasuredDb = -10;

    private readonly AutomaticGain _gain = new(runtime, listeners: 1);

    public bool IsSearching => _gain.IsSearching;

    public void Hear(DownlinkHeader header, int ownEpoch, HeardLinks links)
    {
        if (header.FindingGain)
        {
            links.Downlink.History.Forget();
        }

        NodeNotice notice = header.Nodes[own];
        NodeNotice peer = header.Nodes[own.Peer()];
        if (notice.Epoch == ownEpoch && (notice.Locked || notice.Arrival.Quality != ArrivalQuality.None))
        {
            double? snrDb = notice is { Locked: true, UplinkDb: > UnmeasuredDb } ? notice.UplinkDb : null;
            bool blameless = peer.Locked && snrDb < peer.UplinkDb - BlamelessDb;
            _gain.Hear(listener: 0, snrDb, loaded: notice.Locked && peer.Locked, header.Clipping && !blameless);
        }
    }

    public void Update(LinkState state) => _gain.Update(sending: state != LinkState.NoRelay);
}
