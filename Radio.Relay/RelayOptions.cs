using Radio.Hosting.Reporting;
using Radio.Link;
using Radio.Link.Schemes;
using Radio.Loopback.Physics;
using Radio.Relay.Sweeps;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Relay;

/// <summary>How the relay runs.</summary>
/// <param name="Scheme">The scheme, or the rule that picks it.</param>
internal sealed record RelayOptions(SchemeChoice Scheme)
{
    /// <summary>
    /// From 0 to 1: the planner maximises weight·R_AB + (1 - weight)·R_BA. Null makes the larger gap smallest instead.
    /// </summary>
    public double? Weight { get; init; }

    /// <summary>Plans once, for flat and steady links with these gains, and keeps that plan.</summary>
    public Gains? FixedPlan { get; init; }

    /// <summary>A sweep to lead, at whose end the relay stops. Each trial says how to plan.</summary>
    public SweepScript? Sweep { get; init; }

    /// <summary>The newest, except in a replay of an older recording.</summary>
    public AirInterface Air { get; init; } = AirInterface.Newest;

    /// <summary>Decodes a frame's code blocks on several cores.</summary>
    public bool ParallelDecoding { get; init; } = true;

    public IStationObserver? Observer { get; init; }
}
