using Radio.Dsp;
using Radio.Hosting.Streaming;
using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Relay.Uplink;
using Radio.Schemes;
using Radio.Schemes.Backward;
using Radio.Schemes.Planning;
using Radio.Theory;

namespace Radio.Relay.Planning;

/// <summary>Decides when the link needs a new plan, has the planner make it, and announces it a round trip ahead.</summary>
internal sealed class PlanController(RelayOptions options, StationRuntime runtime, PerNode<NodeTrack> nodes)
{
    // Sixteen slots measure an SNR to 0.07 dB. A canceller needs longer to converge.
    private const int SoundingSlots = 16, SoundingSlotsWithEcho = 40;
    private const int SlotsBetweenChecks = 4, SlotsOfEvidence = 10;
    private const double LongestWaitSeconds = 1.3, CalmSeconds = 5;
    private const double NotableDb = 0.22, UrgentDb = 1.5, NotableMarginDb = 0.15;

    // Planning takes about 10 ms, which on the wall clock must not come out of the lead.
    private const double PlanningSeconds = 0.04;

    private readonly bool _onWallClock = runtime.WasPaced();
    private readonly LinkPlan?[] _plans = new LinkPlan?[256];
    private AlignmentMeter _alignment = new();
    private readonly SlotLossMeter _slotLoss = new();
    private MarginLoop _margins = new();
    private byte[] _announced = [];
    private Conditions _planned;
    private PerNode<int> _epochs;
    private int _lastId;
    private int _soundedSlots;
    private int _lockedSlots;
    private int _relayDelaySlots;
    private bool _hasCarriedData;
    private long _nextCheckSlot;
    private long _judgeFromSlot;
    private double _calmFromSeconds;
    private string? _lastMessage;
    private (Task<LinkPlan?> Plan, long DueSlot)? _pending;

    /// <summary>The plan announced last; null while the nodes are to sound.</summary>
    public LinkPlan? Newest { get; private set; }

    private PerNode<LinkEstimator> Uplinks => new(nodes.A.Uplink, nodes.B.Uplink);

    private int NextId => (_lastId % 255) + 1;

    private int RoundTripSlots => Math.Max(nodes.A.RoundTripSlots, nodes.B.RoundTripSlots);

    /// <summary>After an outage, measurements and losses say nothing about the links until the nodes' loops have closed again.</summary>
    private bool IsSettled => _lockedSlots > (2 * RoundTripSlots) + AlignmentMeter.Slots;

    /// <summary>On the wall clock someone may be waiting for the bytes, so frames are not kept back for long.</summary>
    private Grouping Grouping => !runtime.Layout.InBand ? default : Grouping.Best(
        _slotLoss.Loss, _relayDelaySlots, (int)Math.Min(BackwardDecoder.MostWaitingSlots, _onWallClock ? LongestWaitSeconds / runtime.FrameSeconds : int.MaxValue));

    /// <summary>Plans once for made-up links, since the planner's first use takes longer than a real-time radio waits.</summary>
    public void WarmUp()
    {
        NodeMeasurements node = new() { Uplink = 100, Shape = UplinkShape.Flat(100), Heard = new(20, 20, 0, 0) };
        Measurements madeUp = new(new(node, node), 0, runtime.Layout, default);
        if (Task.Run(() => Planner.Plan(madeUp, Margins.Least, options.Scheme, options.Weight)).Result is LinkPlan plan)
        {
            _ = PlanCodec.Read(1, PlanCodec.Write(plan, runtime.Layout), runtime.Layout)?.Summarise(runtime.Layout.DataCells);
        }
    }

    public LinkPlan? Find(int id) => _plans[id];

    public PlanFragment Fragment(long frame) => Newest is null ? default : PlanFragment.Of(Newest.Id, _announced, frame);

    public void CountSlot(LinkPlan plan, bool failed)
    {
        if (IsSettled)
        {
            _margins.CountSlot(plan, failed);
        }
    }

    /// <summary>Called after each slot.</summary>
    public void Review(long slot, bool forwarded, int relayDelaySlots)
    {
        _relayDelaySlots = relayDelaySlots;
        _slotLoss.Add(slot, lost: !forwarded && _hasCarriedData && Newest?.IsSilent(slot) == false, relayDelaySlots);
        _hasCarriedData = Newest is not null && (_hasCarriedData || forwarded);
        if (_epochs != new PerNode<int>(nodes.A.Header.Epoch, nodes.B.Header.Epoch))
        {
            (_epochs, Newest, _soundedSlots) = (new(nodes.A.Header.Epoch, nodes.B.Header.Epoch), null, 0);
            (_margins, _alignment, _pending) = (new MarginLoop(), new AlignmentMeter(), null);
            Array.Clear(_plans);
        }

        _lockedSlots = nodes.A.IsLocked && nodes.B.IsLocked ? Math.Min(_lockedSlots + 1, int.MaxValue - 1) : 0;
        bool paired = nodes.A.Header.PeerEpoch == _epochs.B && nodes.B.Header.PeerEpoch == _epochs.A;
        if (!(paired && nodes.A.Content >= FrameContent.Sounding && nodes.B.Content >= FrameContent.Sounding))
        {
            return;
        }

        _alignment.Add(Uplinks, planLifeSlots: (2 * RoundTripSlots) + SlotsOfEvidence);
        if (_pending is not null)
        {
            AnnounceIfDue(slot);
            return;
        }

        if (Newest is null)
        {
            // The nodes' loops extrapolate over a round trip, and need about as long a past to do that well.
            int settling = RoundTripSlots + Math.Max(AlignmentMeter.Slots + 2, RoundTripSlots);
            int needed = Math.Max(runtime.Canceller.DelaySamples is null ? SoundingSlots : SoundingSlotsWithEcho, settling);
            if (++_soundedSlots >= needed)
            {
                _soundedSlots = 0;
                Replan(slot);
            }

            return;
        }

        _margins.Count(Station.A, nodes.A.Header.Losses, IsSettled ? Find(nodes.A.Header.Losses.PlanId) : null);
        _margins.Count(Station.B, nodes.B.Header.Losses, IsSettled ? Find(nodes.B.Header.Losses.PlanId) : null);
        if (slot >= _nextCheckSlot && IsSettled)
        {
            _nextCheckSlot = slot + SlotsBetweenChecks;
            Conditions now = Sense();
            double changeDb = now.LargestChangeDb(_planned);
            if (changeDb > UrgentDb || now.Demands != _planned.Demands || (slot >= _judgeFromSlot && (changeDb > NotableDb || IsStale(Newest, now))))
            {
                NoteChange(changeDb);
                Replan(slot);
            }
        }
    }

    private bool IsStale(LinkPlan plan, Conditions now) =>
        _margins.LargestChangeDb > NotableMarginDb
        || ((options.Scheme == SchemeChoice.Auto || options.Scheme.Scheme?.NeedsAlignedUplinks == true) && Math.Abs(now.MisalignmentDb - _planned.MisalignmentDb) > 1.5 * NotableDb)
        || Math.Abs(now.GroupYield - _planned.GroupYield) > 0.05
        || plan.Parameters.IsOutdated(Uplinks);

    /// <summary>A lone step is forgiven its failures. Steps that keep coming are fading, which needs a margin.</summary>
    private void NoteChange(double changeDb)
    {
        if (changeDb > 2 * UrgentDb && runtime.Seconds > _calmFromSeconds)
        {
            _margins.Forgive();
        }

        _calmFromSeconds = changeDb > UrgentDb ? runtime.Seconds + CalmSeconds : _calmFromSeconds;
    }

    /// <summary>On the wall clock the plan is made on another thread. It is taken at a set slot, so that a replay is exact.</summary>
    private void Replan(long slot)
    {
        _margins.Commit(NextId);
        _planned = Sense();
        _judgeFromSlot = slot + SlotsOfEvidence;
        Measurements measured = new(new(Measure(nodes.A), Measure(nodes.B)), _alignment.Misalignment, runtime.Layout, Grouping);
        (Margins margins, Scheme? inForce) = (_margins.Margins, Newest?.Scheme);
        _pending = _onWallClock
            ? (Task.Run(() => Choose(measured, margins, inForce)), slot + (long)Math.Ceiling(PlanningSeconds / runtime.FrameSeconds))
            : (Task.FromResult(Choose(measured, margins, inForce)), slot);
        AnnounceIfDue(slot);
    }

    private void AnnounceIfDue(long slot)
    {
        if (_pending is not (Task<LinkPlan?> planning, long dueSlot) || slot < dueSlot)
        {
            return;
        }

        _pending = null;
        if (planning.GetAwaiter().GetResult() is not LinkPlan plan)
        {
            return;
        }

        int id = NextId, fragments = PlanCodec.Write(plan, runtime.Layout).Length / PlanFragment.Bytes;
        long start = slot + RoundTripSlots + fragments + 2;
        byte[] bytes = PlanCodec.Write(plan with { StartSlot = start }, runtime.Layout);
        if (PlanCodec.Read(id, bytes, runtime.Layout) is LinkPlan announced)
        {
            (Newest, _plans[id], _announced, _lastId) = (announced, announced, bytes, id);
            (_nextCheckSlot, _judgeFromSlot) = (start, start + RoundTripSlots + SlotsOfEvidence);
        }
    }

    /// <summary>A scheme chosen by hand gives way to the best one only where it would leave a payload stranded.</summary>
    private LinkPlan? Choose(Measurements measured, Margins margins, Scheme? inForce)
    {
        LinkPlan? plan = Planner.Plan(measured, margins, options.Scheme, options.Weight, inForce);
        if (plan is null && options.Scheme.Scheme?.NeedsAlignedUplinks == true)
        {
            Say("The uplinks are too unsteady in phase, or too weak, for 'compute'. Using the best other scheme; a shared clock would help.");
        }
        else if (!(Strands(plan, Station.A, measured) || Strands(plan, Station.B, measured)))
        {
            return plan;
        }

        return Planner.Plan(measured, margins, SchemeChoice.Auto, options.Weight, inForce);
    }

    private static bool Strands(LinkPlan? plan, Station node, Measurements measured) =>
        measured.Nodes[node.Peer()].Demand == Demand.Finished && measured.Nodes[node].Demand != Demand.Finished && !(plan?.Nodes[node].Bytes > 0);

    private void Say(string message)
    {
        if (message != _lastMessage)
        {
            options.Observer?.OnMessage(_lastMessage = message);
        }
    }

    private static NodeMeasurements Measure(NodeTrack node)
    {
        Bands bands = Bands.Of(node.Uplink.Tracker.Shape, node.Uplink.Noise);
        return new NodeMeasurements
        {
            Uplink = bands,
            RippleDb = Decibels.FromPower(bands.Equivalent() / (Bands.Equivalent(node.Uplink.Tracker.Shape, node.Uplink.Noise) + 1e-9)),
            PhaseVariance = node.Uplink.Phases.UntrackedVariance,
            Shape = new(node.Uplink.Tracker.Coefficients.ToArray(), node.Uplink.Tracker.Power, node.Uplink.Noise),
            Heard = node.Header.Levels,
            Demand = node.Header.Demand,
        };
    }

    private Conditions Sense() => new(
        new(Sense(nodes.A), Sense(nodes.B)),
        new(nodes.A.Header.Demand, nodes.B.Header.Demand),
        Math.Min(6, Decibels.FromPower(1 + (_alignment.Misalignment * Math.Min(nodes.A.Uplink.Snr, nodes.B.Uplink.Snr)))),
        Grouping.Yield);

    private static (double, double, double) Sense(NodeTrack node) =>
        (Decibels.FromPower(node.Uplink.UsableSnr), node.Header.Levels.UsableDownlinkDb, Decibels.FromPower(1 + Decibels.ToPower(node.Header.Levels.DirectDb)));

    /// <summary>A summary of the measurements that is cheap to compare. MisalignmentDb is what misalignment adds to the noise.</summary>
    private readonly record struct Conditions(
        PerNode<(double UplinkDb, double DownlinkDb, double DirectDb)> Links, PerNode<Demand> Demands, double MisalignmentDb, double GroupYield)
    {
        public double LargestChangeDb(Conditions before)
        {
            double largest = 0;
            foreach (Station node in Stations.Nodes)
            {
                largest = Math.Max(largest, Math.Abs(Links[node].UplinkDb - before.Links[node].UplinkDb));
                largest = Math.Max(largest, Math.Abs(Links[node].DownlinkDb - before.Links[node].DownlinkDb));
                largest = Math.Max(largest, Math.Abs(Links[node].DirectDb - before.Links[node].DirectDb));
            }

            return largest;
        }
    }
}
