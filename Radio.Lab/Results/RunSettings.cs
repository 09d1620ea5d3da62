using System.Text.Json.Serialization;
using Radio.Devices.Profiles;
using Radio.Link.Schemes;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>
/// What the user asked for. With the version, the seed and the true gains it is enough to repeat a run.
/// </summary>
internal sealed record RunSettings
{
    public const double DefaultSampleRateHz = 2e6;

    /// <summary>Null at a lone node, since the relay chooses.</summary>
    public SchemeChoice? Scheme { get; init; }

    public Duplex Duplex { get; init; }

    /// <summary>The planner's weight on A to B, or null where it makes the larger gap smallest.</summary>
    public double? Weight { get; init; }

    /// <summary>The gains that the one plan was made for, or null where the relay planned as it went.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LinkGains? FixedPlan { get; init; }

    /// <summary>Air time of test traffic, or null where only files were sent.</summary>
    public double? Seconds { get; init; }

    public double SampleRate { get; init; } = DefaultSampleRateHz;

    public bool Realtime { get; init; }

    /// <summary>The profile's path.</summary>
    public string? Profile { get; init; }

    /// <summary>A fingerprint of the profile's settings.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? ProfileHash { get; init; }

    /// <summary>The path of the file that A sent.</summary>
    public string? SendA { get; init; }

    /// <summary>The path of the file that B sent.</summary>
    public string? SendB { get; init; }
}
