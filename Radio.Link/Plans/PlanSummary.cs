using Radio.Link.Schemes;

namespace Radio.Link.Plans;

/// <summary>A link plan, for people.</summary>
/// <param name="Id">Counts up, modulo 256, with each new plan.</param>
/// <param name="Scheme">Its name, such as "amplify".</param>
/// <param name="Description">Powers, layers and codes in one line.</param>
/// <param name="PlannedRateAb">Payload bits per data cell from A to B if no block fails. A prediction.</param>
/// <param name="PlannedRateBa">The same from B to A.</param>
internal sealed record PlanSummary(
    int Id, string Scheme, string Description, double PlannedRateAb, double PlannedRateBa);
