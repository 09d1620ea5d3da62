using Radio.Link.Control;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Relay.Planning;

/// <summary>
/// The outer loop, which covers what no SNR measurement shows, fading between plans among it. Each failure raises the
/// margin of the decoder that failed and each success lowers it, so that losses settle near 1.5%. Reports come a round
/// trip late, so a failure can lift a margin only a step above what the failed plan had.
/// </summary>
internal sealed class MarginLoop
{
    private const int Uplink = 0, Lattice = 1, Broadcast = 2, EndToEnd = 4, Decoders = 6;
    private const double RiseDb = 0.08, FallDb = 0.0012, QuickFallDb = 0.006, LargestStepDb = 2, LargestDb = 15;
    private const int CleanFramesForQuickFall = 80;

    // Margins above the least: now, and as each plan had them. A plan whose failures are forgiven has none.
    private readonly double[] _db = new double[Decoders];
    private readonly double[]?[] _plannedDb = new double[256][];
    private readonly int[] _cleanFrames = new int[Decoders];
    private double[] _newestDb = new double[Decoders];
    private PerNode<LossReport> _counted = new(default, default);

    public Margins Margins => new(
        Margins.Least.UplinkDb + _db[Uplink],
        Margins.Least.UncheckedDb + _db[Lattice],
        new(Margins.Least.BroadcastDb.A + _db[Broadcast], Margins.Least.BroadcastDb.B + _db[Broadcast + 1]),
        new(Margins.Least.EndToEndDb.A + _db[EndToEnd], Margins.Least.EndToEndDb.B + _db[EndToEnd + 1]));

    /// <summary>The furthest that any margin has moved since the newest plan.</summary>
    public double LargestChangeDb
    {
        get
        {
            double largest = 0;
            for (int decoder = 0; decoder < Decoders; decoder++)
            {
                largest = Math.Max(largest, Math.Abs(_db[decoder] - _newestDb[decoder]));
            }

            return largest;
        }
    }

    /// <summary>A slot that the relay tried to forward.</summary>
    public void CountSlot(LinkPlan plan, bool failed) => Count(Uplink, plan, 1, failed ? 1 : 0);

    /// <summary>Takes a node's report, of which only the new part counts, and that only if its plan is given.</summary>
    public void Count(Station node, LossReport losses, LinkPlan? plan)
    {
        LossReport before = _counted[node].PlanId == losses.PlanId ? _counted[node] : default;
        _counted[node] = losses;
        int frames = losses.Frames - before.Frames;
        if (plan is null || frames <= 0)
        {
            return;
        }

        // Under a lattice, what fails at the far end is the relay's sum, which both nodes see. The margin not in use recovers.
        double endToEnd = losses.EndToEndFailures - before.EndToEndFailures;
        Count(Broadcast + (int)node, plan, frames, losses.BroadcastFailures - before.BroadcastFailures);
        Count(EndToEnd + (int)node, plan, frames, plan.Parameters.RelayErrorWitness is null ? endToEnd : 0);
        if (node == (plan.Parameters.RelayErrorWitness ?? Station.B))
        {
            Count(Lattice, plan, frames, plan.Parameters.RelayErrorWitness is null ? 0 : endToEnd);
        }
    }

    /// <summary>The links have stepped, so the failures of all plans so far are no fault of their margins.</summary>
    public void Forgive()
    {
        _newestDb.CopyTo(_db, 0);
        Array.Clear(_plannedDb);
    }

    /// <summary>Notes that the plan with this number is being made with the margins as they are.</summary>
    public void Commit(int planId) => _plannedDb[planId] = _newestDb = [.. _db];

    private void Count(int decoder, LinkPlan plan, int frames, double failures)
    {
        if (_plannedDb[plan.Id] is not double[] planned)
        {
            return;
        }

        if (failures > 0)
        {
            // Failures in a row are no bad luck. Under backward decoding each takes others along, and leaves few to be seen.
            double riseDb = failures * RiseDb * (_cleanFrames[decoder] == 0 ? 2.5 : 1) * (plan.GroupSlots > 0 ? 2.5 : 1);
            _db[decoder] = Math.Max(_db[decoder], Math.Min(_db[decoder] + riseDb, Math.Min(LargestDb, planned[decoder] + LargestStepDb)));
            _cleanFrames[decoder] = 0;
        }
        else
        {
            _db[decoder] = Math.Max(0, _db[decoder] - (frames * (_cleanFrames[decoder] > CleanFramesForQuickFall ? QuickFallDb : FallDb)));
            _cleanFrames[decoder] = Math.Min(_cleanFrames[decoder] + frames, 2 * CleanFramesForQuickFall);
        }
    }
}
