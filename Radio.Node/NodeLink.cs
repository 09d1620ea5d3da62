using Radio.Devices;
using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Hosting.Reporting;
using Radio.Hosting.Streaming;
using Radio.Link.Control;
using Radio.Link.Delivery;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Loopback.Physics;
using Radio.Node.Downlink;
using Radio.Node.Uplink;
using Radio.Theory;
using Radio.Theory.Deterministic;

namespace Radio.Node;

/// <summary>A node's logic: what it makes of each header that it hears, and what it sends in each slot.</summary>
internal sealed class NodeLink
{
    // A node that is through waits this long, and some leads, for its peer to say the same.
    private const double LingerSeconds = 2;
    private const int LingerLeads = 4;

    // Once the peer has said so, a few more headers tell it in turn, in case some are lost.
    private const int FarewellFrames = 5;

    // While its peer ranges, a node that goes on sending leaves one slot in this many free for the peer's bursts.
    private const int SlotsPerPause = 4;

    // Reading each header twice costs 3% of a node's time, so it stops this long after the last jump.
    private const double JumpWatchSeconds = 10;

    private readonly NodeOptions _options;
    private readonly StationRuntime _runtime;
    private readonly StationCodecs _codecs;
    private readonly DownlinkReceiver _downlink;
    private readonly RelayFollower _relay;
    private readonly PlanBook _plans;
    private readonly SlotDecoder _decoder;
    private readonly SlotEncoder _encoder;
    private readonly UplinkClock _clock;
    private readonly UplinkSender _uplink;
    private readonly SentSlots _sent;
    private readonly SentSlot _absence;
    private readonly ArqSender _sender;
    private readonly ArqReceiver _receiver;
    private readonly TrafficLedger _ledger;
    private readonly EchoMeter _echo;
    private readonly LinkWatch _watch;
    private readonly NodeGain _gain;
    private readonly NodeTroubles _troubles;
    private readonly SweepFollower? _sweep;
    private readonly DigestSender _digests;
    private readonly SchemeTally _schemes = new();
    private PerNode<int> _epochs = new(0, 0);
    private LinkPlan? _plan;
    private double? _firstDataSample;
    private double _watchForJumpsUntilSeconds;
    private double? _uplinkDb;
    private bool _uplinkTakesLongHeaders;
    private bool _peerDone;
    private long _leaveAtSample = long.MaxValue;

    public NodeLink(NodeOptions options, StationRuntime runtime, IPayloadSource source, IPayloadSink sink)
    {
        _options = options;
        _runtime = runtime;
        _codecs = runtime.NewCodecs(options.ParallelDecoding);
        _sender = new ArqSender(source, repeatsInTurn: Layout.Air.AssumesStillChannel);
        _receiver = new ArqReceiver(sink);
        _sent = new SentSlots(Layout, Own);
        _absence = new SentSlot(Own);
        _ledger = new TrafficLedger(Layout.DataCells, runtime.FrameSeconds);
        _sweep = options.FollowsSweep ? new SweepFollower(Own, runtime.Transmitter.Attenuator, _ledger) : null;
        _digests = new DigestSender(_ledger, _receiver, _sweep);
        _troubles = new NodeTroubles(runtime, Own);
        _watch = new LinkWatch(options, runtime.Troubles, Evidence);
        _downlink = new DownlinkReceiver(Layout, new HeardLinks(Layout, Own, runtime.Radio.SampleRateHz))
        {
            OnMirrored = MirrorReceiver,
            OnJump = _troubles.NoteJump,
        };
        _relay = new RelayFollower(Layout.Samples);
        _plans = new PlanBook(Layout);
        _decoder = new SlotDecoder(runtime, Own, _codecs, _sent, _receiver, _ledger);
        _encoder = new SlotEncoder(runtime, _codecs, _sent, _sender, Own);
        _clock = new UplinkClock(Layout);
        _uplink = new UplinkSender(runtime, Own, _codecs, _encoder, _clock);
        _echo = new EchoMeter(Layout, Own);
        _gain = new NodeGain(runtime, Own);
    }

    private Station Own => _options.Role;

    private Station Peer => Own.Peer();

    private FrameLayout Layout => _runtime.Layout;

    private DownlinkHeader Heard => _relay.Header;

    private bool IsThrough => _sweep?.IsDismissed ?? (_sender.AllAcknowledged && _receiver.IsComplete);

    private bool IsLocked => Heard.Nodes[Own].Locked && Heard.Nodes[Own].Epoch == _epochs[Own] && _clock.IsRanged;

    private LinkState State =>
        !_downlink.HearsRelay || Heard.Epoch == 0 ? LinkState.NoRelay
        : !IsLocked ? LinkState.NotHeard
        : !Heard.Nodes[Peer].Locked ? LinkState.NoPeer
        : _plans.Newest is null && _sweep is null ? LinkState.Sounding
        : LinkState.Up;

    /// <summary>Deals with one more block of samples.</summary>
    /// <returns>False when the node has finished.</returns>
    public bool Step()
    {
        if (_runtime.AfterUnknownGap)
        {
            _downlink.DoubtTiming();
        }

        while (_downlink.Next(_runtime.Window) is DownlinkHeader header)
        {
            Hear(header);
        }

        if (_downlink.HeardStranger)
        {
            throw new RunFailedException(
                $"The relay does not speak version {Layout.Air.Version} of the air interface. " +
                "Run the same release on all three stations.");
        }

        WatchForJump();
        _receiver.Deliver();
        while (_runtime.Transmitter.IsDue)
        {
            Send();
        }

        Watch();
        return _runtime.Window.End < _leaveAtSample;
    }

    public StationReport Report() => _runtime.Report(Own, IsThrough ? "done" : _watch.StateName, _echo) with
    {
        MainPlan = _schemes.Leader?.Summarise(Layout),
        Plan = State == LinkState.Up ? _plan?.Summarise(Layout) : null,
        MeasuredGainsDb = _plan?.GainsDb() ?? [],
        Received = _sweep is null ? _ledger.Report() : null,
        ExchangeId = StationReport.ExchangeIdOf(_epochs),
        AcknowledgedBytes = _sender.AcknowledgedBytes,
        Outages = _watch.Outages,
    };

    private LinkEvidence Evidence() => new(
        _downlink.Links.Downlink.HasEstimate ? Decibels.FromPower(_downlink.Links.Downlink.Snr) : null,
        _uplinkDb,
        _downlink.UndecodedHeaders,
        FindingGain: _gain.IsSearching || Heard.FindingGain);

    private void MirrorReceiver()
    {
        _runtime.MirrorReceiver();
        _troubles.NoteMirroredDownlink();
    }

    private void Hear(DownlinkHeader header)
    {
        FollowRelay(header);
        FollowPeer(header.Nodes[Peer]);
        if (header.Order is null)
        {
            _plans.Hear(header.Fragment, _relay.Slot);
        }

        FollowOwnUplink(header);
        _gain.Hear(header, _epochs[Own], _downlink.Links);
        if (Layout.HopsOverlap && IsLocked)
        {
            _echo.Measure(_downlink.Grid, _runtime.Canceller, amplifying: header.ForwardedGain != default);
            _downlink.Links.EchoResidue = _echo.Residue;
        }

        _troubles.CountBursts(header, _downlink);
        RepeatIfDropped(header);
        _codecs.Display.BeginFrame(_options.Observer?.WantsSignals == true);
        _decoder.Take(header, _relay.Slot, _downlink, Carried(header));
        _sweep?.Hear(header.Order, _relay.Slot, _decoder.DecodedSlot, _downlink.Links, _runtime.Seconds);
        if (_receiver.IsComplete)
        {
            // Blocks that still wait for increments can bring nothing new, and must not keep the count open.
            _ledger.Settle(_decoder.HeardSlot);
        }

        Show(header);
    }

    private void FollowRelay(DownlinkHeader header)
    {
        if (_relay.Hear(header, _runtime.Window.End))
        {
            _clock.ForgetSlots();
            _plans.Clear();
            _sweep?.Restart();
            _decoder.Clear();
            _ledger.Renumber(_relay.Slot, _relay.ElapsedSlots);
        }

        if (_epochs[Own] == 0)
        {
            _epochs[Own] =
                Hashing.Epoch(_runtime.Window.Slice(_downlink.FirstSample, Layout.Samples), Counters.NodeEpochBits);
        }

        _ledger.Hear(_relay.Slot);
    }

    /// <summary>
    /// Until the first data slot any peer will do. After it, a new epoch is another node with another stream.
    /// </summary>
    private void FollowPeer(NodeNotice peer)
    {
        if (peer.Epoch != 0 && peer.Epoch != _epochs[Peer])
        {
            if (_firstDataSample is null)
            {
                _epochs[Peer] = peer.Epoch;
            }
            else if (!IsThrough)
            {
                throw new RunFailedException(
                    $"Node {Peer} was restarted in the middle of the exchange. " +
                    $"Start node {Own} again too, so that both begin afresh.");
            }
        }

        if (peer.Epoch == _epochs[Peer] && Heard.Nodes[Own].Epoch == _epochs[Own])
        {
            _encoder.Hear(peer, _relay.Slot);
            _peerDone |= peer.Acknowledgement is { Valid: true, Done: true };
        }
    }

    private void FollowOwnUplink(DownlinkHeader header)
    {
        NodeNotice notice = header.Nodes[Own];
        if (notice.Epoch != _epochs[Own])
        {
            return;
        }

        _clock.Hear(notice, _relay.Slot + notice.Arrival.Slot - header.Slot);
        if (notice.Arrival.Quality == ArrivalQuality.Burst
            && _firstDataSample is not null && !Layout.Air.AssumesStillChannel)
        {
            _watchForJumpsUntilSeconds = _runtime.Seconds + JumpWatchSeconds;
        }

        if (notice.Locked && Layout.Format.NodeHeader.LongBytes > 0)
        {
            _uplinkDb = notice.UplinkDb;
            _uplinkTakesLongHeaders = HeaderForms.IsLong(_uplinkTakesLongHeaders, notice.UplinkDb);
        }
    }

    private void RepeatIfDropped(DownlinkHeader header)
    {
        bool dropped = header.PlanId == 0 || header.Nodes[Own].Increments is null;
        if (dropped && !Layout.Air.AssumesStillChannel && _relay.Slot > _decoder.HeardSlot
            && _sent.Find(_relay.Slot)?.Plan.Parameters.IsHeardDirectly(Own) == false)
        {
            _encoder.Repeat(_relay.Slot);
        }
    }

    /// <summary>
    /// Where jumps recur, the relay's word of one is taken as soon as its header is in, a frame sooner.
    /// </summary>
    private void WatchForJump()
    {
        if (_runtime.Seconds < _watchForJumpsUntilSeconds
            && _downlink.PeekHeader(_runtime.Window) is DownlinkHeader header
            && header.Epoch == Heard.Epoch
            && header.Nodes[Own] is { Arrival.Quality: ArrivalQuality.Burst } notice
            && notice.Epoch == _epochs[Own])
        {
            _clock.Hear(notice, Counters.Unwrap(notice.Arrival.Slot, Counters.SlotBits, _relay.Slot));
        }
    }

    /// <summary>
    /// This node's part in the slot that a frame carries: what it sent, or nothing if the relay missed it.
    /// </summary>
    private SentSlot? Carried(DownlinkHeader header)
    {
        bool absent = header.ForwardedGain[Own] == 0 && header.ForwardedGain[Peer] > 0;
        if (absent && _firstDataSample is not null && _plans.Find(header.PlanId) is { ServesOneAlone: true } plan)
        {
            _absence.Reset(_relay.Slot, plan, new SlotSeeds(_epochs, _relay.Slot), layers: default);
            return _absence;
        }

        return _sent.Find(_relay.Slot) is SentSlot sent && sent.Plan.Id == header.PlanId ? sent : null;
    }

    private void Show(DownlinkHeader header)
    {
        string label = (header.PlanId == 0 ? FrameContent.Pilots : FrameContent.Data).Label(_plan);
        _options.Observer?.OnFrame(new FrameMark(false, _downlink.FirstSample, Layout.Samples, header.Frame, label));
        if (_codecs.Display.Steps is List<Constellation> steps)
        {
            HeardLinks links = _downlink.Links;
            _runtime.ShowSignals(header.Frame, steps, links.Snapshots(), links.Noise.Profile);
        }
    }

    private void Send()
    {
        LinkState state = State;
        if (state == LinkState.NoRelay)
        {
            _uplink.SendSilence();
            return;
        }

        (long slot, FrameTiming timing) = _clock.Next(_runtime.Transmitter.End, _downlink.FirstSample);
        bool betweenTrials = _sweep?.SendsDataIn(slot) == false;
        LinkPlan? plan = betweenTrials ? null : PlanFor(slot, state);
        FrameContent content = ContentFor(slot, state, plan);
        if (content == FrameContent.Data)
        {
            BeginDataSlot(plan!, slot, timing.Start);
        }

        bool isLong = _uplinkTakesLongHeaders && state != LinkState.NotHeard && !betweenTrials;
        Acknowledgement acknowledgement = _receiver.Acknowledge(_decoder.SettledSlot, IsThrough);
        Hole[] holes = isLong ? _receiver.MoreHoles() : [];
        UplinkHeader header = new()
        {
            Epoch = _epochs[Own],
            RelayEpoch = _clock.IsRanged ? Heard.Epoch : 0,
            PeerEpoch = _epochs[Peer],
            Slot = slot,
            HeardSlot = _relay.Slot,
            Content = content,
            PlanId = plan?.Id ?? 0,
            Airtime = _plans.PhasesIn(slot).Uplink,
            Acknowledgement = acknowledgement,
            Feedback = isLong ? _decoder.NextFeedback(holes) : null,
            Levels = _downlink.Links.Levels,
            Losses = _decoder.Losses,
            DigestPiece = _digests.PieceFor(slot, content),
            Clipping = _runtime.IsOverdriven(),
            FindingGain = _gain.IsSearching,
        };
        Feedback? told = _uplink.Send(header, isLong, timing, plan, new SlotSeeds(_epochs, slot)).Feedback;
        _decoder.NoteSent(told);
        _receiver.NameAgain(holes.AsSpan(told?.Holes.Length ?? 0));
        if (content == FrameContent.Data)
        {
            _ledger.NoteOwnTraffic(slot, _encoder.HadTraffic);
        }
    }

    /// <summary>
    /// Once data has flowed, a node does not wait a round trip to hear that it is locked again: it sends as soon as it
    /// has been ranged. And while its peer is not heard it goes on, under a plan that can do without that.
    /// </summary>
    private LinkPlan? PlanFor(long slot, LinkState state)
    {
        if (state == LinkState.Up)
        {
            return _plans.For(slot);
        }

        if (Layout.Air.AssumesStillChannel || _firstDataSample is null
            || _peerDone || _plans.For(slot) is not LinkPlan plan)
        {
            return null;
        }

        bool inPlace = IsLocked || _clock.IsFreshlyRanged;
        bool welcome = Heard.Nodes[Peer].Locked || (IsLocked && plan.ServesOneAlone && slot % SlotsPerPause != 0);
        return inPlace && welcome ? plan : null;
    }

    private FrameContent ContentFor(long slot, LinkState state, LinkPlan? plan)
    {
        if (plan is not null)
        {
            // Data out of phase is sure to fail, and its bytes would be the ones that delivery waits for.
            bool outOfPhase = plan.Scheme.NeedsAlignedUplinks && !_clock.KnowsPhase && !Layout.Air.AssumesStillChannel;
            bool holdsBack = plan.IsSilent(slot) || slot <= _sent.NewestSlot || outOfPhase;
            return holdsBack ? FrameContent.Pilots : FrameContent.Data;
        }

        // Pilots in frames that should fit let the relay report the phase with the lock, and not a round trip later.
        return state == LinkState.NotHeard && !_clock.IsFreshlyRanged ? FrameContent.HeaderOnly
            : state is LinkState.NotHeard or LinkState.NoPeer ? FrameContent.Pilots
            : FrameContent.Sounding;
    }

    private void BeginDataSlot(LinkPlan plan, long slot, double startSample)
    {
        if (_firstDataSample is null)
        {
            _firstDataSample = startSample;
            _ledger.Open(slot);
        }

        if (!ReferenceEquals(plan, _plan))
        {
            _plan = plan;
            _ledger.Budget = plan.Budget(Peer, Layout.DataCells);
        }

        if (startSample - _firstDataSample >= _options.SendSeconds * _runtime.Radio.SampleRateHz)
        {
            _sender.Close();
        }

        _decoder.RoundTripSlots = (int)(slot - _relay.Slot);
        _ledger.Expect(slot, plan.Nodes[Peer].Blocks);
        _schemes.Count(plan);
    }

    private void Watch()
    {
        LinkState state = State;
        _troubles.Watch(Heard, _downlink, _clock);
        _runtime.NoteLink(state == LinkState.Up);
        _gain.Update(state);
        _runtime.NoteHeard(state != LinkState.NotHeard);
        _sweep?.Watch(_runtime.Seconds);
        if (!IsThrough)
        {
            long progress = _sender.AcknowledgedBytes + _receiver.FurthestOffset;
            _watch.Update(state, _runtime.Seconds, progress, _sender.HasUnacknowledged && _sweep is null);
        }
        else
        {
            // The last headers, which tell the peer, must still leave the radio's buffers.
            long lead = _runtime.Radio.LeadSamples;
            long linger = (LingerLeads * lead) + (long)(LingerSeconds * _runtime.Radio.SampleRateHz);
            long stay = _sweep is not null ? 0 : _peerDone ? lead + (FarewellFrames * Layout.Samples) : linger;
            _leaveAtSample = Math.Min(_leaveAtSample, _runtime.Window.End + stay);
        }

        if (_options.Observer?.WantsReport == true)
        {
            _options.Observer.OnReport(Report());
        }
    }
}
