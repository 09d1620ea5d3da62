using Radio.Hosting.Reporting;
using Radio.Link;
using Radio.Loopback.Physics;
using Radio.Theory;

namespace Radio.Node;

/// <summary>How one node runs.</summary>
/// <param name="Role">A or B.</param>
internal sealed record NodeOptions(Station Role)
{
    /// <summary>
    /// Ends the outgoing stream after this much air time from link-up, whatever the source still holds.
    /// </summary>
    public double? SendSeconds { get; init; }

    /// <summary>Fails, naming the weak link, after this much air time without a link. Null waits for ever.</summary>
    public double? GiveUpSeconds { get; init; }

    /// <summary>Sends and counts as the relay's sweep orders, and ends with that sweep.</summary>
    public bool FollowsSweep { get; init; }

    /// <summary>The newest, except in a replay of an older recording.</summary>
    public AirInterface Air { get; init; } = AirInterface.Newest;

    /// <summary>Decodes a frame's code blocks on several cores.</summary>
    public bool ParallelDecoding { get; init; } = true;

    public IStationObserver? Observer { get; init; }
}
