using Radio.Dsp.Bits;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Routing;

/// <summary>Ordinary routing, the baseline: four phases, in each of which one message crosses one hop.</summary>
internal sealed class RoutingScheme : Scheme
{
    public static RoutingScheme Instance { get; } = new();

    public override string Name => "routing";

    public override Gains ExampleGains => new(20, 20, 20, 20);

    public override bool NeedsHalfDuplex => true;

    public override IEnumerable<Phases> Divisions(Network network, Objective objective) =>
        PhaseChoices.Mixes().Select(mix => RoutingModel.PhasesFor(network, mix));

    /// <summary>Two phases serve where only one node sends.</summary>
    public override bool RunsIn(Phases phases) =>
        phases != default && phases.Uplink.IsShared == phases.Downlink.IsShared;

    public override IEnumerable<Design> Designs(Network network, Objective objective) => network.Phases.Uplink.IsShared
        ? [new RoutingModel(Silent: Station.A).On(network), new RoutingModel(Silent: Station.B).On(network)]
        : [new RoutingModel(Silent: null).On(network)];

    public override SchemePlan Read(ref BitStream bits) => new RoutingPlan().Transfer(ref bits);
}
