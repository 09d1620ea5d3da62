using Radio.Hosting.Reporting;
using Radio.Link.Schemes;
using Radio.Schemes;

namespace Radio.Relay;

/// <summary>How the relay runs.</summary>
/// <param name="Scheme">The scheme, or the rule that picks it.</param>
internal sealed record RelayOptions(SchemeChoice Scheme)
{
    /// <summary>
    /// From 0 to 1: the planner maximises weight·R_AB + (1 - weight)·R_BA. Null makes the larger gap smallest instead.
    /// </summary>
    public double? Weight { get; init; }

    /// <summary>Decodes a frame's code blocks on several cores.</summary>
    public bool ParallelDecoding { get; init; } = true;

    public IStationObserver? Observer { get; init; }
}
