using Radio.Hosting.Streaming;
using Radio.Link.Control;
using Radio.Node.Downlink;
using Radio.Theory;

namespace Radio.Node.Uplink;

/// <summary>Where jumps recur, it takes the relay's word of one as soon as its header is in, a frame sooner.</summary>
internal sealed class JumpWatch(
    StationRuntime runtime, Station own, NodeStanding standing, DownlinkReceiver downlink, UplinkClock clock)
{
    // Reading each header twice costs 3% of a node's time, so it stops this long after the last jump.
    private const double WatchSeconds = 10;

    private double _untilSeconds;

    /// <summary>Called for each header of a whole frame.</summary>
    public void Hear(DownlinkHeader header)
    {
        if (ReportsJump(header) && standing.HasSentData && !runtime.Air.AssumesStillChannel)
        {
            _untilSeconds = runtime.Seconds + WatchSeconds;
        }
    }

    /// <summary>Called after each block of samples.</summary>
    public void Peek()
    {
        if (runtime.Seconds < _untilSeconds
            && downlink.PeekHeader(runtime.Window) is DownlinkHeader header
            && header.Epoch == standing.Heard.Epoch
            && ReportsJump(header))
        {
            NodeNotice notice = header.Nodes[own];
            clock.Hear(notice, Counters.Unwrap(notice.Arrival.Slot, Counters.SlotBits, standing.Relay.Slot));
        }
    }

    private bool ReportsJump(DownlinkHeader header) =>
        standing.IsNamedIn(header) && header.Nodes[own].Arrival.Quality == ArrivalQuality.Burst;
}
