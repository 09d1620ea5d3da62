using Radio.Link;
using Radio.Link.Control;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Relay.Planning;

/// <summary>
/// The outer loop, which covers what no SNR measurement shows. Each failure raises the margin of the decoder that
/// failed and each success lowers it, so that losses settle near 1.5%. Reports come a round trip late, so a failure
/// can lift a margin only a step above what the failed plan had.
/// </summary>
/// <param name="air">The air interface.</param>
internal sealed class MarginLoop(AirInterface air)
{
    private const int Uplink = 0, Unchecked = 1, Broadcast = 2, EndToEnd = 4, Decoders = 6;

    // Their ratio is the loss at which a margin holds still. The quick fall undoes a rise that a fault caused.
    private const double RiseDb = 0.08, FallDb = 0.0012, QuickFallDb = 0.006;
    private const int CleanFramesForQuickFall = 80;
    private const double LargestDb = 15;

    // The step grows with the plan's loss. Blocks go from all failing to all passing within half a dB, so a plan that
    // loses only some is nearly right. One that loses all may be far off.
    private const double SmallestStepDb = 0.3, LargestStepDb = 2;

    // Failures in a row are no bad luck. Under backward decoding each takes others along, and leaves few to be seen.
    private const double InARowWeight = 2.5, ChainWeight = 2.5;

    // On an unsteady link the plan's own margin aims at losses of about 7%, and fades take frames in a row.
    private const double UnsteadyWeight = 0.06;

    // Margins above the least: now, and as each plan had them. A plan whose failures are forgiven has none.
    private readonly double[] _db = new double[Decoders];
    private readonly Trial[]?[] _planned = new Trial[256][];
    private readonly int[] _cleanFrames = new int[Decoders];
    private double[] _newestDb = new double[Decoders];

    public Margins Margins => new(
        Margins.Least.UplinkDb + _db[Uplink],
        Margins.Least.UncheckedDb + _db[Unchecked],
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
    public void CountSlot(LinkPlan plan, bool failed, bool unsteady) =>
        Count(Uplink, plan, 1, failed ? 1 : 0, unsteady);

    /// <summary>Takes the new part of a node's report.</summary>
    public void Count(Station node, LossReport losses, LinkPlan plan, bool unsteady)
    {
        // Where the relay cannot check its decoding, that is what fails at the far end. The margin not in use recovers.
        Station? witness = plan.Parameters.RelayErrorWitness;
        Count(Broadcast + (int)node, plan, losses.Frames, losses.BroadcastFailures, unsteady);
        Count(EndToEnd + (int)node, plan, losses.Frames, witness is null ? losses.EndToEndFailures : 0, unsteady);
        if (node == (witness ?? Station.B))
        {
            Count(Unchecked, plan, losses.Frames, witness is null ? 0 : losses.EndToEndFailures, unsteady);
        }
    }

    /// <summary>The links have stepped, so the failures of all plans so far are no fault of their margins.</summary>
    public void Forgive()
    {
        _newestDb.CopyTo(_db, 0);
        Array.Clear(_planned);
    }

    /// <summary>Notes that the plan with this number is being made with the margins as they are.</summary>
    public void Commit(int planId)
    {
        _newestDb = [.. _db];
        _planned[planId] = [.. _db.Select(db => new Trial(db))];
    }

    private void Count(int decoder, LinkPlan plan, int frames, double failures, bool unsteady)
    {
        if (_planned[plan.Id]?[decoder] is not Trial trial)
        {
            return;
        }

        trial.Frames += frames;
        trial.Failures += failures;
        if (failures > 0)
        {
            double inARow = _cleanFrames[decoder] == 0 ? InARowWeight : 1;
            double riseDb = failures * RiseDb * inARow * (plan.GroupSlots > 0 ? ChainWeight : 1);
            double loss = air.AssumesStillChannel ? 1 : Math.Min(1, trial.Failures / trial.Frames);
            double limitDb = Math.Min(LargestDb, trial.MarginDb + double.Lerp(SmallestStepDb, LargestStepDb, loss));
            double raisedDb = Math.Min(_db[decoder] + (unsteady ? UnsteadyWeight * riseDb : riseDb), limitDb);
            _db[decoder] = Math.Max(_db[decoder], raisedDb);
            _cleanFrames[decoder] = 0;
        }
        else
        {
            double fallDb = _cleanFrames[decoder] > CleanFramesForQuickFall ? QuickFallDb : FallDb;
            _db[decoder] = Math.Max(0, _db[decoder] - (frames * fallDb));
            _cleanFrames[decoder] = Math.Min(_cleanFrames[decoder] + frames, 2 * CleanFramesForQuickFall);
        }
    }

    /// <summary>How one decoder has fared under one plan.</summary>
    private sealed class Trial(double marginDb)
    {
        public double MarginDb => marginDb;

        public int Frames { get; set; }

        public double Failures { get; set; }
    }
}
