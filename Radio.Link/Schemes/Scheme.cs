using System.Collections.Immutable;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>A way through the relay: the formulas that plan it, its relay half and its node half. It keeps no state.</summary>
internal abstract class Scheme
{
    public abstract string Name { get; }

    /// <summary>Gains that suit the scheme, at which its speed is measured.</summary>
    public abstract Gains ExampleGains { get; }

    /// <summary>It runs only where the nodes hear each other.</summary>
    public virtual bool NeedsDirectLink => false;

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
