using Radio.Devices;
using Radio.Dsp.Ofdm;
using Radio.Hosting.Reporting;
using Radio.Hosting.Streaming;
using Radio.Link;
using Radio.Link.Control;
using Radio.Link.Delivery;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Node.Downlink;
using Radio.Node.Uplink;
using Radio.Theory;
using Radio.Theory.Deterministic;

namespace Radio.Node;

/// <summary>A node's logic: what it makes of each header that it hears, and what it sends in each slot.</summary>
internal sealed class NodeLink
{
    // A node that is through waits this long, and four leads, for its peer to say the same.
    private const double LingerSeconds = 2;

    // A receiver may lose this many frames without knowing.
    private const int LongestUnseenGapSlots = 4096;

    private readonly NodeOptions _options;
    private readonly StationRuntime _runtime;
    private readonly StationCodecs _codecs;
    private readonly DownlinkReceiver _downlink;
    private readonly PlanBook _plans;
    private readonly SlotDecoder _decoder;
    private readonly UplinkClock _clock;
    private readonly UplinkSender _uplink;
    private readonly SentSlots _sent;
    private readonly ArqSender _sender;
    private readonly ArqReceiver _receiver;
    private readonly TrafficLedger _ledger;
    private readonly EchoMeter _echo;
    private readonly LinkWatch _watch;
    private readonly SchemeTally _schemes = new();
    private DownlinkHeader _heard;
    private long _heardSlot;
    private long _heardAtSample;
    private PerNode<int> _epochs = new(0, 0);
    private LinkPlan? _plan;
    private double? _firstDataSample;
    private bool _peerDone;
    private long _leaveAtSample = long.MaxValue;

    public NodeLink(NodeOptions options, StationRuntime runtime, IPayloadSource source, IPayloadSink sink)
    {
        (_options, _runtime, _watch, _sender, _receiver) = (options, runtime, new LinkWatch(options), new ArqSender(source), new ArqReceiver(sink));
        _codecs = runtime.NewCodecs(options.ParallelDecoding);
        _sent = new SentSlots(Layout, Own);
        _ledger = new TrafficLedger(Layout.DataCells, runtime.FrameSeconds);
        _downlink = new DownlinkReceiver(Layout, Own);
        _plans = new PlanBook(Layout);
        _decoder = new SlotDecoder(runtime, Own, _codecs, _sent, _receiver, _ledger);
        _clock = new UplinkClock(Layout);
        _uplink = new UplinkSender(runtime, Own, _codecs, _sent, _sender, _clock);
        _echo = new EchoMeter(Layout, Own);
    }

    private Station Own => _options.Role;

    private FrameLayout Layout => _runtime.Layout;

    private bool IsThrough => _sender.AllAcknowledged && _receiver.IsComplete;

    private bool IsLocked => _heard.Nodes[Own].Locked && _heard.Nodes[Own].Epoch == _epochs[Own] && _clock.IsRanged;

    private LinkState State =>
        !_downlink.HearsRelay || _heard.Epoch == 0 ? LinkState.NoRelay
        : !IsLocked ? LinkState.NotHeard
        : !_heard.Nodes[Own.Peer()].Locked ? LinkState.NoPeer
        : _plans.Newest is null ? LinkState.Sounding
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
            throw new RunFailedException($"The relay does not speak version {AirInterface.Newest.Version} of the air interface. Run the same release on all three stations.");
        }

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
        MainPlan = _schemes.Leader?.Summarise(Layout.DataCells),
        Plan = State == LinkState.Up ? _plan?.Summarise(Layout.DataCells) : null,
        MeasuredGainsDb = _plan?.GainsDb() ?? [],
        Received = _ledger.Report(),
        AcknowledgedBytes = _sender.AcknowledgedBytes,
        Outages = _watch.Outages,
    };

    private void Hear(DownlinkHeader header)
    {
        FollowRelay(header);
        FollowPeer(header.Nodes[Own.Peer()]);
        _plans.Hear(header.Fragment, _heardSlot);
        if (header.Nodes[Own].Epoch == _epochs[Own])
        {
            _clock.Hear(header.Nodes[Own].Arrival, _heardSlot + header.Nodes[Own].Arrival.Slot - header.Slot);
        }

        if (Layout.InBand && IsLocked)
        {
            _echo.Measure(_downlink.Grid, _runtime.Canceller, amplifying: header.ForwardedGain != default);
            _downlink.EchoResidue = _echo.Residue;
        }

        IStationObserver? observer = _options.Observer;
        _codecs.Display.BeginFrame(observer?.WantsSignals == true);
        _decoder.Take(header, _heardSlot, _downlink);
        if (observer is not null)
        {
            string label = (header.PlanId == 0 ? FrameContent.Pilots : FrameContent.Data).Label(_plan);
            observer.OnFrame(new FrameMark(false, _downlink.FirstSample, Layout.Samples, header.Frame, label));
            if (_codecs.Display.Steps is not null)
            {
                observer.OnSignals(new SignalSnapshot(header.Frame, SignalDisplay.SpectrumDb(_runtime.Window, Layout), _codecs.Display.Steps, _downlink.Snapshots()));
            }
        }
    }

    /// <summary>Completes the slot number. A new relay's slots are numbered on from far beyond the old one's.</summary>
    private void FollowRelay(DownlinkHeader header)
    {
        long elapsedSlots = (_runtime.Window.End - _heardAtSample) / Layout.Samples;
        long slot = Counters.Unwrap(header.Slot, Counters.SlotBits, _heardSlot + elapsedSlots);

        // Two runs of a relay can draw the same epoch, but only a new one counts backwards or leaps.
        bool newRelay = header.Epoch != _heard.Epoch || slot < _heardSlot || slot > _heardSlot + elapsedSlots + LongestUnseenGapSlots;
        _heardSlot = slot + (newRelay ? 2L << Counters.SlotBits : 0);
        (_heard, _heardAtSample) = (header, _runtime.Window.End);
        if (newRelay)
        {
            _clock.ForgetSlots();
            _plans.Clear();
            _decoder.Clear();
            _ledger.Renumber(_heardSlot, elapsedSlots);
        }

        if (_epochs[Own] == 0)
        {
            _epochs[Own] = Hashing.Epoch(_runtime.Window.Slice(_downlink.FirstSample, Layout.Samples), Counters.NodeEpochBits);
        }

        _ledger.Hear(_heardSlot);
    }

    /// <summary>Until the first data slot any peer will do. After it, a new epoch is another node with another stream.</summary>
    private void FollowPeer(NodeNotice peer)
    {
        if (peer.Epoch != 0 && peer.Epoch != _epochs[Own.Peer()])
        {
            if (_firstDataSample is null)
            {
                _epochs[Own.Peer()] = peer.Epoch;
            }
            else if (!IsThrough)
            {
                throw new RunFailedException($"Node {Own.Peer()} was restarted in the middle of the exchange. Start node {Own} again too, so that both begin afresh.");
            }
        }

        if (peer.Epoch == _epochs[Own.Peer()] && _heard.Nodes[Own].Epoch == _epochs[Own])
        {
            _sender.Hear(peer.Acknowledgement, _heardSlot);
            _peerDone |= peer.Acknowledgement is { Valid: true, Done: true };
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

        (long slot, FrameTiming timing) = _clock.Next(_runtime.Transmitter.End);
        LinkPlan? plan = state == LinkState.Up ? _plans.For(slot) : null;

        // Pilots in frames that should fit let the relay report the phase with the lock, and not a round trip later.
        FrameContent content = state == LinkState.NotHeard && !_clock.IsFreshlyRanged ? FrameContent.HeaderOnly
            : state is LinkState.NotHeard or LinkState.NoPeer ? FrameContent.Pilots
            : plan is null ? FrameContent.Sounding
            : plan.IsSilent(slot) || slot <= _sent.NewestSlot ? FrameContent.Pilots
            : FrameContent.Data;
        if (content == FrameContent.Data)
        {
            BeginDataSlot(plan!, slot, timing.Start);
        }

        UplinkHeader header = new()
        {
            Epoch = _epochs[Own],
            RelayEpoch = _clock.IsRanged ? _heard.Epoch : 0,
            PeerEpoch = _epochs[Own.Peer()],
            Slot = slot,
            HeardSlot = _heardSlot,
            Content = content,
            PlanId = plan?.Id ?? 0,
            Acknowledgement = _receiver.Acknowledge(_decoder.SettledSlot, IsThrough),
            Levels = _downlink.Levels,
            Losses = _decoder.Losses,
        };
        _uplink.Send(header, timing, plan, new SlotSeeds(_epochs, slot));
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
            (_plan, _ledger.Budget) = (plan, plan.Budget(Own.Peer(), Layout.DataCells));
        }

        if (startSample - _firstDataSample >= _options.SendSeconds * _runtime.Radio.SampleRateHz)
        {
            _sender.Close();
        }

        _ledger.Expect(slot, plan.Nodes[Own.Peer()].Blocks);
        _schemes.Count(plan);
    }

    private void Watch()
    {
        _runtime.NoteLink(State == LinkState.Up);
        if (!IsThrough)
        {
            _watch.Update(State, _runtime.Seconds, _sender.AcknowledgedBytes + _receiver.FurthestOffset, _sender.HasUnacknowledged);
        }
        else
        {
            // The last headers, which tell the peer, must still leave the radio's buffers.
            long lead = _runtime.Radio.LeadSamples;
            long stay = _peerDone ? lead + (5 * Layout.Samples) : (4 * lead) + (long)(LingerSeconds * _runtime.Radio.SampleRateHz);
            _leaveAtSample = Math.Min(_leaveAtSample, _runtime.Window.End + stay);
        }

        if (_options.Observer?.WantsReport == true)
        {
            _options.Observer.OnReport(Report());
        }
    }
}
