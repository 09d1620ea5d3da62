using Radio.Devices;
using Radio.Link;
using Radio.Link.Control;
using Radio.Link.Planning;
using Radio.Link.Plans;

namespace Radio.Relay.Planning;

/// <summary>
/// The outer loop, which covers what no SNR measurement shows. Each failure under the newest plan raises the margin
/// of the decoder that failed, and each success lowers it, so that losses settle near 1.5%.
/// </summary>
internal sealed class MarginLoop
{
    private Margin _uplink;
    private Margin _lattice;
    private PerNode<Margin> _broadcast = new(default, default);
    private PerNode<Margin> _endToEnd = new(default, default);
    private PerNode<LossReport> _counted = new(default, default);

    public Margins Margins => new(
        Margins.Least.UplinkDb + _uplink.Db,
        Margins.Least.LatticeDb + _lattice.Db,
        new(Margins.Least.BroadcastDb.A + _broadcast.A.Db, Margins.Least.BroadcastDb.B + _broadcast.B.Db),
        new(Margins.Least.EndToEndDb.A + _endToEnd.A.Db, Margins.Least.EndToEndDb.B + _endToEnd.B.Db));

    /// <summary>The furthest that any margin has moved since the last plan.</summary>
    public double LargestChangeDb =>
        Math.Max(Math.Max(_uplink.ChangeDb, _lattice.ChangeDb), Math.Max(Math.Max(_broadcast.A.ChangeDb, _broadcast.B.ChangeDb), Math.Max(_endToEnd.A.ChangeDb, _endToEnd.B.ChangeDb)));

    /// <summary>A slot that the relay tried to forward.</summary>
    public void CountSlot(LinkPlan plan, bool failed) => _uplink = _uplink.After(1, failed ? FailureWeight(plan) : 0);

    /// <summary>Takes a node's report, of which only what is new, and under this plan, counts.</summary>
    public void Count(Station node, LossReport losses, LinkPlan? plan)
    {
        LossReport before = _counted[node].PlanId == losses.PlanId ? _counted[node] : default;
        _counted[node] = losses;
        int frames = losses.Frames - before.Frames;
        if (losses.PlanId == plan?.Id && frames > 0)
        {
            bool lattice = plan.Scheme.UsesLattice;
            double weight = FailureWeight(plan), endToEnd = weight * (losses.EndToEndFailures - before.EndToEndFailures);
            _broadcast[node] = _broadcast[node].After(frames, weight * (losses.BroadcastFailures - before.BroadcastFailures));

            // Under a lattice, what fails at the far end is the relay's sum, and both nodes see it. The margin that is not in use recovers.
            _endToEnd[node] = _endToEnd[node].After(frames, lattice ? 0 : endToEnd);
            _lattice = node == Station.A ? _lattice.After(frames, lattice ? endToEnd : 0) : _lattice;
        }
    }

    /// <summary>Starts a new plan. If the links have changed much, the failures since the last were their doing and are forgiven.</summary>
    public void Commit(bool forgive)
    {
        (_uplink, _lattice) = (_uplink.Committed(forgive), _lattice.Committed(forgive));
        foreach (Station node in Stations.Nodes)
        {
            (_broadcast[node], _endToEnd[node]) = (_broadcast[node].Committed(forgive), _endToEnd[node].Committed(forgive));
        }
    }

    /// <summary>Under backward decoding a failure takes other slots along, and leaves few in which to see more failures.</summary>
    private static double FailureWeight(LinkPlan plan) => plan.GroupSlots > 0 ? 2.5 : 1;

    /// <summary>A margin above the least, as it is now and as the newest plan has it.</summary>
    private readonly record struct Margin(double Db, double PlannedDb, int CleanFrames)
    {
        private const double RiseDb = 0.08, FallDb = 0.0012, QuickFallDb = 0.006, LargestRiseDb = 1.5, LargestDb = 12;
        private const int CleanFramesForQuickFall = 80;

        public double ChangeDb => Math.Abs(Db - PlannedDb);

        public Margin After(int frames, double failures)
        {
            // Failures in a row show that the margin is far short, not just unlucky.
            double change = failures > 0 ? failures * RiseDb * (CleanFrames == 0 ? 2 : 1) : -frames * (CleanFrames > CleanFramesForQuickFall ? QuickFallDb : FallDb);
            return new(Math.Clamp(Db + change, 0, Math.Min(LargestDb, PlannedDb + LargestRiseDb)), PlannedDb, failures > 0 ? 0 : Math.Min(CleanFrames + frames, 1000));
        }

        public Margin Committed(bool forgive) => forgive ? this with { Db = PlannedDb } : this with { PlannedDb = Db };
    }
}
