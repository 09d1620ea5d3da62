using Radio.Lab.Summaries;
using Radio.Theory;

namespace Radio.Lab.Reports.Figures;

/// <summary>One of the two directions, so that a figure is written once and drawn twice.</summary>
internal sealed record Direction(string Key, string Name, bool FromA)
{
    public const string RateUnit = "bit per channel use";

    public static Direction Ab { get; } = new("ab", "A to B", true);

    public static Direction Ba { get; } = new("ba", "B to A", false);

    public static IReadOnlyList<Direction> Both { get; } = [Ab, Ba];

    public string WeakerHopLabel => $"Weaker hop, min({(FromA ? "h1, h4" : "h2, h3")}) (dB)";

    public double Of(RatePair rates) => FromA ? rates.Ab : rates.Ba;

    public DirectionSummary Of(PointSummary point) => FromA ? point.Ab : point.Ba;

    public double PaperGap(Gains gains, Duplex duplex) =>
        Of(IdealRates.In(duplex).CutSet(gains)) - Of(IdealRates.In(duplex).Paper(gains));

    public double WeakerHopDb(Gains gains) =>
        FromA ? Math.Min(gains.H1Db, gains.H4Db) : Math.Min(gains.H2Db, gains.H3Db);

    /// <summary>A's message crosses h1, h4 and h6, which are links 0, 3 and 5.</summary>
    public bool Crosses(int link) => (link is 0 or 3 or 5) == FromA;
}
