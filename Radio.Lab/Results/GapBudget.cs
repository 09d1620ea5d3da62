using Radio.Link.Plans;

namespace Radio.Lab.Results;

/// <summary>
/// Where the bits between the cut-set bound and the net rate went. Each part is the step between two rungs, so they add
/// up.
/// </summary>
/// <param name="Scheme">What the scheme loses even with ideal codes. A model.</param>
/// <param name="CodeAndConstellation">LDPC codes on QAM in place of ideal codes. A model.</param>
/// <param name="Quantiser">A scalar quantiser in place of an ideal one. A model.</param>
/// <param name="EstimationAndMargin">From that model down to the blocks that were really sent.</param>
/// <param name="Repeats">Cells that brought nothing new. Measured.</param>
/// <param name="Framing">Block headers, CRCs, prefixes, preambles, pilots and frame headers. Measured.</param>
internal sealed record GapBudget(
    double Scheme,
    double CodeAndConstellation,
    double Quantiser,
    double EstimationAndMargin,
    double Repeats,
    double Framing)
{
    /// <summary>The parts' names, in the order of <see cref="Parts"/>.</summary>
    public static IReadOnlyList<string> PartNames { get; } =
        ["scheme", "code and constellation", "quantiser", "estimation and margin", "repeats", "framing"];

    public static GapBudget From(double cutset, RateBudget budget, double rate, double netRate) => new(
        cutset - budget.IdealScheme,
        budget.IdealScheme - budget.RealCodes,
        budget.RealCodes - budget.RealQuantiser,
        budget.RealQuantiser - budget.Coded,
        budget.Payload - rate,
        (budget.Coded - budget.Payload) + (rate - netRate));

    public double[] Parts() => [Scheme, CodeAndConstellation, Quantiser, EstimationAndMargin, Repeats, Framing];
}
