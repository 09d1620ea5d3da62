using System.Text.Json.Serialization;
using Radio.Hosting;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>The outcome of one exchange, as result.json holds it. Null means that nobody who reported could know.</summary>
internal sealed record RunResult
{
    public const int CurrentFormat = 1;

    public static string CurrentVersion { get; } = typeof(RunResult).Assembly.GetName().Version!.ToString(3);

    public required int Format { get; init; }

    public required string Version { get; init; }

    /// <summary>Stations with the same number understand each other.</summary>
    public int AirInterface { get; init; }

    public RunStatus Status { get; init; }

    /// <summary>Why there was no link, or why the run failed.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Failure { get; init; }

    public long? Seed { get; init; }

    public required RunSettings Settings { get; init; }

    /// <summary>The scheme that carried most frames.</summary>
    public string? Scheme { get; init; }

    /// <summary>The last plan's powers, layers and codes.</summary>
    public string? Plan { get; init; }

    /// <summary>Known on loopback only.</summary>
    public LinkGains? TrueGainsDb { get; init; }

    public LinkGains? MeasuredGainsDb { get; init; }

    public double SampleRate { get; init; }

    /// <summary>The width of the used subcarriers, in Hz.</summary>
    public double Bandwidth { get; init; }

    /// <summary>Air time before the link came up at both nodes.</summary>
    public double? LinkUpSeconds { get; init; }

    public double? AirSeconds { get; init; }

    public double? WallSeconds { get; init; }

    public long DroppedSamples { get; init; }

    public required DirectionResult Ab { get; init; }

    public required DirectionResult Ba { get; init; }

    public StationResults? Stations { get; init; }

    /// <summary>The gains that the bounds were worked out for: the true ones, or else the measured ones.</summary>
    [JsonIgnore]
    public Gains? Gains => (TrueGainsDb ?? MeasuredGainsDb)?.ToGains();

    /// <summary>The larger of the two gaps, which the planner makes smallest by default.</summary>
    [JsonIgnore]
    public double? LargerGap => Ab.Gap is double ab && Ba.Gap is double ba ? Math.Max(ab, ba) : null;
}

/// <summary>How a run ended.</summary>
internal enum RunStatus
{
    Ok,
    NoLink,
    Failed,

    /// <summary>Nothing was sent: the result holds formulas only.</summary>
    TheoryOnly,
}

/// <summary>Gains in dB, any of which may be unknown.</summary>
internal sealed record LinkGains(
    double? H1,
    double? H2,
    double? H3,
    double? H4,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? H5 = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? H6 = null)
{
    public static LinkGains From(Gains gains) => new(gains.H1Db, gains.H2Db, gains.H3Db, gains.H4Db, gains.H5Db, gains.H6Db);

    public Gains? ToGains() => this is { H1: double h1, H2: double h2, H3: double h3, H4: double h4 } ? new Gains(h1, h2, h3, h4, H5, H6) : null;
}
