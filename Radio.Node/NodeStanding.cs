using Radio.Devices;
using Radio.Dsp.Synchronisation;
using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Link.Schemes;
using Radio.Node.Downlink;
using Radio.Node.Uplink;
using Radio.Theory;

namespace Radio.Node;

/// <summary>Where a node stands with the other two stations: who they are, and how far the link has come.</summary>
internal sealed class NodeStanding(
    FrameLayout layout, NodeOptions options, DownlinkReceiver downlink, UplinkClock clock)
{
    private PerNode<int> _epochs = new(0, 0);

    public RelayFollower Relay { get; } = new(layout.Samples);

    public PlanBook Plans { get; } = new(layout);

    /// <summary>The relay's newest header.</summary>
    public DownlinkHeader Heard => Relay.Header;

    public PerNode<int> Epochs => _epochs;

    /// <summary>Where the node's first data slot began; null until then.</summary>
    public double? FirstDataSample { get; set; }

    public bool HasSentData => FirstDataSample is not null;

    public bool PeerIsDone { get; private set; }

    /// <summary>The uplink's usable SNR, as the relay last reported it; null if it never did.</summary>
    public double? UplinkDb { get; private set; }

    public bool UplinkTakesLongHeaders { get; private set; }

    public bool IsLocked => Heard.Nodes[Own].Locked && IsNamedIn(Heard) && clock.IsRanged;

    public LinkState State =>
        !downlink.HearsRelay || Heard.Epoch == 0 ? LinkState.NoRelay
        : !IsLocked ? LinkState.NotHeard
        : !Heard.Nodes[Peer].Locked ? LinkState.NoPeer
        : Plans.Newest is null && !options.FollowsSweep ? LinkState.Sounding
        : LinkState.Up;

    private Station Own => options.Role;

    private Station Peer => Own.Peer();

    public SlotSeeds SeedsOf(long slot) => new(_epochs, slot);

    /// <summary>Whether what a header says of this node's role is about this very node.</summary>
    public bool IsNamedIn(DownlinkHeader header) => header.Nodes[Own].Epoch == _epochs[Own];

    /// <returns>Whether the header is a new relay's.</returns>
    public bool FollowRelay(DownlinkHeader header, SampleWindow window)
    {
        bool isNew = Relay.Hear(header, window.End);
        if (isNew)
        {
            clock.ForgetSlots();
            Plans.Clear();
        }

        if (_epochs[Own] == 0)
        {
            _epochs[Own] = Hashing.Epoch(window.Slice(downlink.FirstSample, layout.Samples), Counters.NodeEpochBits);
        }

        if (header.Order is null)
        {
            Plans.Hear(header.Fragment, Relay.Slot);
        }

        return isNew;
    }

    /// <summary>
    /// Until the first data slot any peer will do. After it, a new epoch is another node with another stream.
    /// </summary>
    /// <returns>Whether the newest header passes on the peer's word to this node.</returns>
    public bool FollowPeer(bool isThrough)
    {
        NodeNotice peer = Heard.Nodes[Peer];
        if (peer.Epoch != 0 && peer.Epoch != _epochs[Peer])
        {
            if (!HasSentData)
            {
                _epochs[Peer] = peer.Epoch;
            }
            else if (!isThrough)
            {
                throw new RunFailedException(
                    $"Node {Peer} was restarted in the middle of the exchange. " +
                    $"Start node {Own} again too, so that both begin afresh.");
            }
        }

        bool isForThisNode = peer.Epoch == _epochs[Peer] && IsNamedIn(Heard);
        PeerIsDone |= isForThisNode && peer.Acknowledgement is { Valid: true, Done: true };
        return isForThisNode;
    }

    public void FollowOwnUplink()
    {
        if (!IsNamedIn(Heard))
        {
            return;
        }

        NodeNotice notice = Heard.Nodes[Own];
        clock.Hear(notice, Relay.Slot + notice.Arrival.Slot - Heard.Slot);
        if (notice.Locked && layout.Format.NodeHeader.LongBytes > 0)
        {
            UplinkDb = notice.UplinkDb;
            UplinkTakesLongHeaders = HeaderForms.IsLong(UplinkTakesLongHeaders, notice.UplinkDb);
        }
    }
}
