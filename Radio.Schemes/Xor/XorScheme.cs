using Radio.Dsp.Bits;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Xor;

/// <summary>
/// Network coding in three phases: the nodes send in turn, and the relay broadcasts the XOR of their messages.
/// </summary>
internal sealed class XorScheme : Scheme
{
    public static XorScheme Instance { get; } = new();

    public override string Name => "xor";

    public override Gains ExampleGains => new(20, 20, 20, 20);

    public override bool NeedsHalfDuplex => true;

    public override IEnumerable<Phases> Divisions(Network network, Objective objective) =>
        PhaseChoices.Mixes().Select(mix => XorModel.PhasesFor(network, mix));

    public override bool RunsIn(Phases phases) => !phases.Uplink.IsShared && phases.Downlink.IsShared;

    public override IEnumerable<Design> Designs(Network network, Objective objective) =>
        [XorModel.Best(network, objective, strong: Station.A), XorModel.Best(network, objective, strong: Station.B)];

    public override SchemePlan Read(ref BitStream bits) => new XorPlan().Transfer(ref bits);
}
