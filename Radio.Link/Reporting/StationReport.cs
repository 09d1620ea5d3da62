using Radio.Devices;

namespace Radio.Link.Reporting;

/// <summary>What one station has seen so far, or in the end. Everything in it comes from its own samples.</summary>
internal sealed record StationReport
{
    public required Station Station { get; init; }

    /// <summary>"searching", "ranging", "sounding", "up" or "done".</summary>
    public required string State { get; init; }

    /// <summary>The longest-lived plan of the scheme that has carried most two-way frames, or null before the first frame.</summary>
    public PlanSummary? MainPlan { get; init; }

    /// <summary>The plan in force, or null while the link is down.</summary>
    public PlanSummary? Plan { get; init; }

    /// <summary>h1..h4, or h1..h6 on one frequency, as measured at full power; null where not known.</summary>
    public IReadOnlyList<double?> MeasuredGainsDb { get; init; } = [];

    /// <summary>Air time since the radio started.</summary>
    public double RadioSeconds { get; init; }

    /// <summary>Air time before the link first came up, or null while it has not.</summary>
    public double? LinkUpSeconds { get; init; }

    /// <summary>The traffic that this node has received; null at the relay.</summary>
    public TrafficReport? Received { get; init; }

    /// <summary>Bytes that this node has sent and the far node has acknowledged.</summary>
    public long AcknowledgedBytes { get; init; }

    public RadioCounters Radio { get; init; }

    /// <summary>The radio's dropped samples from before the measured span.</summary>
    public long DroppedBeforeLinkUp { get; init; }

    /// <summary>Frames left undecoded because the computer was behind.</summary>
    public long DroppedFrames { get; init; }

    /// <summary>How often the link was lost after it had been up.</summary>
    public long Outages { get; init; }

    /// <summary>Wall time that the busiest pipeline stage spent working, as opposed to waiting.</summary>
    public double BusySeconds { get; init; }

    /// <summary>Self-interference removed, in dB; null on two frequencies or where there was none.</summary>
    public double? CancellationDb { get; init; }

    /// <summary>How far the floor after cancellation stands above the noise alone, in dB.</summary>
    public double? ResidualDb { get; init; }
}

/// <summary>A link plan, for people.</summary>
/// <param name="Id">Counts up, modulo 256, with each new plan.</param>
/// <param name="Scheme">"amplify", "superposition", "decode", "compute" or "direct".</param>
/// <param name="Description">Powers, layers and codes in one line.</param>
/// <param name="PlannedRateAb">Payload bits per data cell from A to B if no block fails. A prediction.</param>
/// <param name="PlannedRateBa">The same from B to A.</param>
internal sealed record PlanSummary(int Id, string Scheme, string Description, double PlannedRateAb, double PlannedRateBa);

/// <summary>One direction's traffic, counted by the node that received it.</summary>
internal sealed record TrafficReport
{
    /// <summary>Payload bytes that passed their CRC, each counted once.</summary>
    public long Bytes { get; init; }

    public long Blocks { get; init; }

    public long BlockErrors { get; init; }

    /// <summary>Data cells sent while the far node had something to send, failed and repeated blocks included.</summary>
    public double DataCells { get; init; }

    /// <summary>The air time of those cells with their share of prefixes, headers and pilots.</summary>
    public double BusySeconds { get; init; }

    /// <summary>Air time from link-up to the end of this direction's traffic.</summary>
    public double AirSeconds { get; init; }

    /// <summary>The wall time that this took.</summary>
    public double WallSeconds { get; init; }

    /// <summary>The standard error of <see cref="Rate"/>, from its spread over frames.</summary>
    public double RateStandardError { get; init; }

    /// <summary>Where the plans in force expected the bits to go, averaged over <see cref="DataCells"/>.</summary>
    public RateLadder Ladder { get; init; }

    /// <summary>Verified payload bits per data cell.</summary>
    public double Rate => DataCells > 0 ? 8 * Bytes / DataCells : 0;
}

/// <summary>
/// One direction's rate in bits per data cell, as one real-world cost after another is paid. The first three
/// rungs are the planner's formulas at the measured gains; the last two are the sizes of the blocks sent.
/// </summary>
/// <param name="IdealScheme">The scheme with ideal codes and an ideal quantiser.</param>
/// <param name="RealCodes">The same with our codes, their CRCs and our constellations.</param>
/// <param name="RealQuantiser">The same with our quantiser too.</param>
/// <param name="Coded">What the blocks hold, after margins and rate steps.</param>
/// <param name="Payload">The same without block headers.</param>
internal readonly record struct RateLadder(double IdealScheme, double RealCodes, double RealQuantiser, double Coded, double Payload);
