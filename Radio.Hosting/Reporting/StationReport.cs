using Radio.Devices;
using Radio.Link.Delivery;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Hosting.Reporting;

/// <summary>What one station has seen so far, or in the end. Everything in it comes from its own samples.</summary>
internal sealed record StationReport
{
    public required Station Station { get; init; }

    /// <summary>"searching", "ranging", "sounding", "up" or "done".</summary>
    public required string State { get; init; }

    public Duplex Duplex { get; init; }

    /// <summary>
    /// The longest-lived plan of the scheme that has carried most two-way frames, or null before the first frame.
    /// </summary>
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

    /// <summary>At the relay: what node A has told it of its <see cref="Received"/>.</summary>
    public TrafficReport? ReceivedByA { get; init; }

    public TrafficReport? ReceivedByB { get; init; }

    /// <summary>The same at all three stations of one exchange; null until both nodes have joined.</summary>
    public string? ExchangeId { get; init; }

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

    /// <summary>What is wrong with the room or the boards; empty on a clean bench.</summary>
    public IReadOnlyList<Trouble> Troubles { get; init; } = [];

    public static string? ExchangeIdOf(PerNode<int> epochs) =>
        epochs is { A: not 0, B: not 0 } ? $"{epochs.A:x5}{epochs.B:x5}" : null;
}
