using Radio.Dsp.Bits;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Amplify;

/// <summary>
/// Amplify-and-forward (section IV-C-1): the relay scales what it hears, and each node subtracts its own signal.
/// </summary>
internal sealed class AmplifyScheme : Scheme
{
    public static AmplifyScheme Instance { get; } = new();

    public override string Name => "amplify";

    public override Gains ExampleGains => new(20, 15, 30, 20);

    public override bool OnlyPassesOn => true;

    /// <summary>Each cell that the relay hears is one that it sends.</summary>
    public override IEnumerable<Phases> Divisions(Network network, Objective objective) => [network.Phases];

    public override bool RunsIn(Phases phases) => base.RunsIn(phases) && phases.Uplink == phases.Downlink;

    public override IEnumerable<Design> Designs(Network network, Objective objective) =>
        [AmplifyModel.Best(network, objective)];

    public override SchemePlan Read(ref BitStream bits) => new AmplifyPlan().Transfer(ref bits);
}
