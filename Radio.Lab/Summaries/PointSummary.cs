using Radio.Devices.Profiles;
using Radio.Lab.Results;
using Radio.Theory;

namespace Radio.Lab.Summaries;

/// <summary>What the repeats of a measurement have in common.</summary>
internal sealed record PointKey(Gains Gains, Series Series, double? Weight);

/// <summary>
/// All the repeats of one point, scheme and weight on one bench. One with no link counts with rates of zero.
/// </summary>
internal sealed class PointSummary(PointKey key, ResultRow first)
{
    private readonly HashSet<(long Seed, double? Ab, double? Ba)> _trials = [];
    private readonly Dictionary<string, int> _schemesUsed = [];

    public Gains Gains => key.Gains;

    public Series Series => key.Series;

    public double? Weight => key.Weight;

    public string? Label { get; } = first.Label;

    public string? Profile { get; } = first.Result.Settings.Profile;

    /// <summary>The repeats that have rates.</summary>
    public int Repeats => Linked + NoLink;

    public int Linked { get; private set; }

    public int NoLink { get; private set; }

    public int Failed { get; private set; }

    public int OutOfReach { get; private set; }

    public DirectionSummary Ab { get; } = new();

    public DirectionSummary Ba { get; } = new();

    public double? LargerGap => Ab.Gap is double ab && Ba.Gap is double ba ? Math.Max(ab, ba) : null;

    /// <inheritdoc cref="RunResult.Frequencies"/>
    public int? Frequencies { get; private set; }

    /// <summary>The scheme that most repeats used.</summary>
    public string? SchemeUsed => _schemesUsed.Count > 0 ? _schemesUsed.MaxBy(used => used.Value).Key : null;

    public void Add(RunResult result)
    {
        // One run read twice, or run again with its seed, is no new evidence.
        if (result.Seed is long seed && !_trials.Add((seed, result.Ab.Rate, result.Ba.Rate)))
        {
            return;
        }

        Linked += result.Status == RunStatus.Ok ? 1 : 0;
        NoLink += result.Status == RunStatus.NoLink ? 1 : 0;
        Failed += result.Status == RunStatus.Failed ? 1 : 0;
        OutOfReach += result.Status == RunStatus.OutOfReach ? 1 : 0;
        Frequencies ??= result.Frequencies;
        Ab.Add(result.Ab);
        Ba.Add(result.Ba);
        if (result.Scheme is string scheme)
        {
            _schemesUsed[scheme] = _schemesUsed.GetValueOrDefault(scheme) + 1;
        }
    }
}
