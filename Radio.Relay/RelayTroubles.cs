using Radio.Dsp;
using Radio.Hosting.Reporting;
using Radio.Hosting.Streaming;
using Radio.Link.Control;
using Radio.Relay.Planning;
using Radio.Relay.Uplink;
using Radio.Theory;

namespace Radio.Relay;

/// <summary>Says what the relay finds wrong with the room and the boards.</summary>
internal sealed class RelayTroubles(StationRuntime runtime)
{
    private readonly RoomWatch _room = new(runtime.Troubles, runtime.FrameSeconds);
    private bool _warnedOfStranger;

    /// <summary>Called after each slot.</summary>
    public void Watch(UplinkReceiver uplink, LinkSurvey survey)
    {
        (NodeTrack a, NodeTrack b) = uplink.Nodes;
        if ((a.JumpSamples ?? b.JumpSamples) is double samples)
        {
            string whose = a.JumpSamples is null ? "node B's" : b.JumpSamples is null ? "node A's" : "both nodes'";
            _room.NoteJump(runtime.Seconds, $"{whose} signal at the relay", samples);
        }

        WatchHeaders(a);
        WatchHeaders(b);
        bool findingGain = a.Header.FindingGain || b.Header.FindingGain;
        if (findingGain || !(a.Content >= FrameContent.Sounding && b.Content >= FrameContent.Sounding))
        {
            return;
        }

        _room.CountBursts(uplink.Noise, a.IsOffCarrier || b.IsOffCarrier);
        if (!_room.IsDue(runtime.Seconds))
        {
            return;
        }

        _room.WatchBursts("the relay");
        _room.WatchLink($"{Station.A.UplinkName()} (A to relay)", a.Uplink);
        _room.WatchLink($"{Station.B.UplinkName()} (B to relay)", b.Uplink);
        if (survey.WanderDegrees is double degrees)
        {
            runtime.Troubles.Note(
                TroubleKinds.Wander,
                $"The uplinks' phases wander by {Numbers.Fixed(degrees, 0)}° against each other within a round trip, " +
                "which rules out compute-and-forward and costs up to a bit. The other schemes do not mind. " +
                "To cure it, give both nodes one 10 MHz reference.");
        }
    }

    private void WatchHeaders(NodeTrack node)
    {
        if (node.Mirrored && !runtime.Troubles.Has(TroubleKinds.SwappedIq))
        {
            runtime.Troubles.Note(
                TroubleKinds.SwappedIq,
                $"I and Q are swapped between node {node.Node}'s transmitter and the relay's receiver. The node puts " +
                "that right, at no cost in rate. If both nodes say so, it is the relay's receiver that swaps them.");
        }

        if (node.HeardStranger && !_warnedOfStranger)
        {
            _warnedOfStranger = true;
            runtime.Observer?.OnMessage(
                $"A node does not speak version {runtime.Air.Version} of the air interface. " +
                "Run the same release on all three stations.");
        }
    }
}
