using System.Collections.Immutable;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes.Amplify;
using Radio.Link.Schemes.Compute;
using Radio.Link.Schemes.Decode;
using Radio.Link.Schemes.Direct;
using Radio.Link.Schemes.Superposition;

namespace Radio.Link.Schemes;

/// <summary>A way through the relay: the formulas that plan it, its relay half and its node half. It keeps no state.</summary>
internal abstract class Scheme
{
    /// <summary>A scheme's place in this list is its number on the air.</summary>
    public static ImmutableArray<Scheme> All { get; } =
        [AmplifyScheme.Instance, SuperpositionScheme.Instance, DecodeScheme.Instance, ComputeScheme.Instance, DirectScheme.Instance];

    public abstract SchemeChoice Choice { get; }

    public abstract string Name { get; }

    public virtual bool UsesLattice => false;

    /// <summary>The best setting of each of the scheme's variants.</summary>
    public abstract IEnumerable<Design> Designs(Network network, Objective objective);

    /// <summary>Whether the plan's sizes agree with each other, so that both halves can rely on them.</summary>
    public abstract bool IsConsistent(LinkPlan plan, int cells);

    /// <summary>The relay's half: turns an uplink slot into a downlink frame's data.</summary>
    /// <returns>False if something failed to decode, so that the slot is lost.</returns>
    public abstract bool Forward(Workbench bench, UplinkSlot slot, DownlinkFrame frame);

    /// <summary>The node's half: recovers the peer's message from a downlink frame and the node's own message.</summary>
    public abstract BlockFailures Recover(Workbench bench, Reception reception, Span<byte> peerMessage);
}
