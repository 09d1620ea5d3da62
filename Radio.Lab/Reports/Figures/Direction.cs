using Radio.Lab.Results;
using Radio.Theory;

namespace Radio.Lab.Reports.Figures;

/// <summary>One of the two directions, so that a figure is written once and drawn twice.</summary>
internal sealed record Direction(string Key, string Name, bool FromA)
{
    public const string RateUnit = "bit per channel use";

    public static Direction Ab { get; } = new("ab", "A to B", true);

    public static Direction Ba { get; } = new("ba", "B to A", false);

    public static IReadOnlyList<Direction> Both { get; } = [Ab, Ba];

    public string WeakerHopLabel => $"SNR of the weaker hop from {Name}, min({(FromA ? "h1, h4" : "h2, h3")}) (dB)";

    public double Of(RatePair rates) => FromA ? rates.Ab : rates.Ba;

    public DirectionResult Of(ResultRow row) => FromA ? row.Result.Ab : row.Result.Ba;

    public double WeakerHopDb(Gains gains) => FromA ? Math.Min(gains.H1Db, gains.H4Db) : Math.Min(gains.H2Db, gains.H3Db);
}
