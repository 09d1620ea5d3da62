using Radio.Hosting.Payloads;
using Radio.Hosting.Reporting;

namespace Radio.Hosting.Events;

/// <summary>One thing that a station's process has to tell. Under 'run' each is a line of JSON to the parent.</summary>
internal sealed record StationEvent
{
    public string? Message { get; init; }

    public StationReport? Report { get; init; }

    public SignalView? Signals { get; init; }

    /// <summary>The last event of a station that ended well.</summary>
    public StationOutcome? Outcome { get; init; }

    /// <summary>The last event of a station that did not.</summary>
    public Failure? Failure { get; init; }
}

/// <summary>A station's last report, and what its host found out about the payloads.</summary>
internal sealed record StationOutcome(StationReport Report)
{
    /// <summary>
    /// A hash of all bytes that this node sent, to hold against the far node's <see cref="ReceivedDigest"/>.
    /// </summary>
    public string? SentDigest { get; init; }

    public string? ReceivedDigest { get; init; }

    /// <summary>The delay of the probes that this node received.</summary>
    public LatencySummary? Latency { get; init; }
}
