using Radio.Link.Plans;

namespace Radio.Link.Delivery;

/// <summary>One direction's traffic, counted by the node that received it.</summary>
internal sealed record TrafficReport
{
    /// <summary>Payload bytes that passed their CRC, each counted once.</summary>
    public long Bytes { get; init; }

    public long Blocks { get; init; }

    public long BlockErrors { get; init; }

    /// <summary>The slots that <see cref="DataCells"/> fill.</summary>
    public double Slots { get; init; }

    /// <summary>
    /// Data cells sent while the far node had something to send, failed and repeated blocks included.
    /// </summary>
    public double DataCells { get; init; }

    /// <summary>The air time of those cells with their share of prefixes, headers and pilots.</summary>
    public double BusySeconds { get; init; }

    /// <summary>Air time from link-up to the end of this direction's traffic.</summary>
    public double AirSeconds { get; init; }

    /// <summary>The wall time that this took.</summary>
    public double WallSeconds { get; init; }

    /// <summary>The standard error of <see cref="Rate"/>, from its spread over batches of slots.</summary>
    public double RateStandardError { get; init; }

    /// <summary>Where the plans in force expected the bits to go, averaged over <see cref="DataCells"/>.</summary>
    public RateBudget Budget { get; init; }

    /// <summary>
    /// The part of this traffic that came while this node too had something to send; null if none did.
    /// </summary>
    public TrafficReport? TwoWay { get; init; }

    /// <summary>Verified payload bits per data cell.</summary>
    public double Rate => DataCells > 0 ? 8 * Bytes / DataCells : 0;
}
