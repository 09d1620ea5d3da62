using Radio.Hosting.Streaming;

namespace Radio.Node;

/// <summary>How long a node stays on the air once it is through, so that its peer learns of that.</summary>
internal sealed class Farewell(StationRuntime runtime, bool followsSweep)
{
    // A node that is through waits this long, and some leads, for its peer to say the same.
    private const double LingerSeconds = 2;
    private const int LingerLeads = 4;

    // Once the peer has said so, a few more headers tell it in turn, in case some are lost.
    private const int LastFrames = 5;

    private long _leaveAtSample = long.MaxValue;

    public bool IsOver => runtime.Window.End >= _leaveAtSample;

    /// <summary>Called after each block while the node is through.</summary>
    public void Continue(bool peerIsDone)
    {
        // The last headers, which tell the peer, must still leave the radio's buffers.
        long lead = runtime.Radio.LeadSamples;
        long linger = (LingerLeads * lead) + (long)(LingerSeconds * runtime.Radio.SampleRateHz);
        long stay = followsSweep ? 0 : peerIsDone ? lead + (LastFrames * runtime.Layout.Samples) : linger;
        _leaveAtSample = Math.Min(_leaveAtSample, runtime.Window.End + stay);
    }
}
