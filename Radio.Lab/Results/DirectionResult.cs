using System.Text.Json.Serialization;

namespace Radio.Lab.Results;

/// <summary>One direction of a result. Rates are in bits per complex channel use.</summary>
internal sealed record DirectionResult
{
    public long? Bytes { get; init; }

    /// <summary>
    /// Verified payload bits per data cell, over the slots in which both nodes had something to send, if any.
    /// </summary>
    public double? Rate { get; init; }

    /// <summary>The 95% confidence interval of <see cref="Rate"/>.</summary>
    public Interval? RateInterval { get; init; }

    /// <summary>
    /// The same bits per second and hertz, so it also pays for prefixes, preambles, pilots and headers.
    /// </summary>
    public double? NetRate { get; init; }

    public Interval? NetRateInterval { get; init; }

    /// <summary>Verified payload bits per data cell over the whole transfer, one-way slots included.</summary>
    public double? OverallRate { get; init; }

    /// <summary>How many slots <see cref="Rate"/> rests on.</summary>
    public double? MeasuredSlots { get; init; }

    public double? PaperRate { get; init; }

    public double? Cutset { get; init; }

    /// <summary>
    /// The bound of the channel as it was in this run, with its fading and echoes. Only loopback knows it.
    /// </summary>
    public double? ChannelCutset { get; init; }

    /// <summary><see cref="Cutset"/> less <see cref="Rate"/>.</summary>
    public double? Gap { get; init; }

    public long? Blocks { get; init; }

    public long? BlockErrors { get; init; }

    public GapBudget? GapBudget { get; init; }

    /// <summary>Present only where the run probed it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LatencyResult? Latency { get; init; }

    public DirectionResult WithoutBounds() =>
        this with { Cutset = null, PaperRate = null, Gap = null, GapBudget = null };

    /// <summary>The same measurement, held against the formulas for other gains.</summary>
    public DirectionResult Against(double cutset, double paperRate) => this with
    {
        Cutset = cutset,
        PaperRate = paperRate,
        Gap = cutset - Rate,
        GapBudget = GapBudget is null ? null : GapBudget with { Scheme = GapBudget.Scheme + (cutset - Cutset ?? 0) },
    };
}

/// <summary>How long probes took from one node's input to the other's output.</summary>
internal sealed record LatencyResult(int Probes, double MedianMs, double P99Ms, double MaxMs);
