using Radio.Hosting.Reporting;
using Radio.Link.Delivery;
using Radio.Theory;

namespace Radio.Relay.Sweeps;

/// <summary>One measurement of a sweep that the relay leads.</summary>
/// <param name="Index">The caller's number for it.</param>
/// <param name="Gains">h1 to h4 are brought to these. Null leaves the links as they are.</param>
/// <param name="Planning">The scheme, the weight and any fixed plan.</param>
/// <param name="Seconds">The air time that is counted.</param>
internal sealed record Trial(int Index, Gains? Gains, RelayOptions Planning, double Seconds);

/// <summary>How a trial ended.</summary>
internal abstract record TrialOutcome(Trial Trial)
{
    /// <summary>Both nodes counted its slots.</summary>
    /// <param name="Trial">What was asked for.</param>
    /// <param name="Gains">The stations' estimates, averaged over those slots.</param>
    /// <param name="Attenuation">What brought the links there.</param>
    /// <param name="StartSeconds">The relay's air time at the first of them.</param>
    /// <param name="Relay">The relay's report after the last.</param>
    internal sealed record Measured(
        Trial Trial, Gains Gains, Attenuation Attenuation, double StartSeconds, StationReport Relay)
        : TrialOutcome(Trial)
    {
        /// <summary>What each node received.</summary>
        public PerNode<TrafficReport?> Received { get; init; }
    }

    internal sealed record NoLink(Trial Trial, string Reason) : TrialOutcome(Trial);

    internal sealed record OutOfReach(Trial Trial, string Reason) : TrialOutcome(Trial);
}
