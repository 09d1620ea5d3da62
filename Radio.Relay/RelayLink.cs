using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Hosting.Reporting;
using Radio.Hosting.Streaming;
using Radio.Link;
using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Relay.Planning;
using Radio.Relay.Uplink;
using Radio.Theory;

namespace Radio.Relay;

/// <summary>The relay's logic: each uplink slot becomes a downlink frame, which waits in a short queue for the transmitter.</summary>
internal sealed class RelayLink
{
    // The receiver and the transmitter may have separate clocks. The queue takes up the difference, and past this a slot is dropped.
    private const int MostQueuedFrames = 4;

    // The epoch is drawn from noise, which some boards do not deliver in their first buffers.
    private const int SamplesBeforeEpoch = 4 * ReceivedBlock.Length;

    private readonly StationRuntime _runtime;
    private readonly UplinkReceiver _uplink;
    private readonly PlanController _planner;
    private readonly StationCodecs _codecs;
    private readonly EchoMeter _echo;
    private readonly Cells _slotCells;
    private readonly HeaderModem _modem;
    private readonly Queue<DownlinkFrame> _queue = new();
    private readonly Stack<DownlinkFrame> _spare = new();
    private readonly SchemeTally _schemes = new();
    private int _epoch;
    private long _sentSlot;
    private int _delaySlots;
    private LinkPlan? _plan;
    private long _outages;
    private bool _wasUp;
    private bool _warnedOfStranger;

    public RelayLink(RelayOptions options, StationRuntime runtime)
    {
        (_runtime, _uplink) = (runtime, new UplinkReceiver(runtime));
        _planner = new PlanController(options, runtime, Nodes);
        _codecs = runtime.NewCodecs(options.ParallelDecoding);
        _echo = new EchoMeter(Layout, Station.Relay);
        _slotCells = Layout.NewDataGrid();
        _modem = new(Station.Relay, Layout);
        if (runtime.Radio.Paced)
        {
            _planner.WarmUp();
        }
    }

    private FrameLayout Layout => _runtime.Layout;

    private PerNode<NodeTrack> Nodes => _uplink.Nodes;

    private bool IsUp => _uplink.BothLocked && _planner.Newest is not null;

    /// <summary>Deals with one more block of samples. The relay never finishes by itself.</summary>
    public bool Step()
    {
        if (_epoch == 0 && _runtime.Window.End - _runtime.Window.Start >= SamplesBeforeEpoch)
        {
            _epoch = Hashing.Epoch(_runtime.Window.Slice(_runtime.Window.End - SamplesBeforeEpoch, SamplesBeforeEpoch), Counters.RelayEpochBits);
        }

        while (_uplink.Next(_epoch))
        {
            TakeSlot();
        }

        while (_runtime.Transmitter.IsDue)
        {
            SendFrame();
        }

        Watch();
        return true;
    }

    public StationReport Report()
    {
        string state = IsUp ? "up" : _uplink.BothLocked ? "sounding" : Nodes.A.Header.Epoch == 0 && Nodes.B.Header.Epoch == 0 ? "searching" : "ranging";
        return _runtime.Report(Station.Relay, state, _echo) with
        {
            MainPlan = _schemes.Leader?.Summarise(Layout.DataCells),
            Plan = IsUp ? _plan?.Summarise(Layout.DataCells) : null,
            MeasuredGainsDb = _plan?.GainsDb() ?? [],
            Outages = _outages,
        };
    }

    private void TakeSlot()
    {
        if (Layout.InBand && _uplink.BothLocked)
        {
            _echo.Measure(_uplink.Grid, _runtime.Canceller, amplifying: _plan?.Parameters.ForwardsReferences == true);
            Nodes.A.Uplink.EchoResidue = Nodes.B.Uplink.EchoResidue = _echo.Residue;
        }

        DownlinkFrame frame = _queue.Count == MostQueuedFrames ? _queue.Dequeue() : _spare.TryPop(out DownlinkFrame? spare) ? spare : new DownlinkFrame(Layout);
        (frame.Slot, frame.Plan, frame.ForwardedGain) = (_uplink.Slot, null, default);
        _queue.Enqueue(frame);

        IStationObserver? observer = _runtime.Observer;
        _codecs.Display.BeginFrame(observer?.WantsSignals == true);
        bool agreed = Nodes is { A.Content: FrameContent.Data, B.Content: FrameContent.Data } && Nodes.A.Header.PlanId == Nodes.B.Header.PlanId;
        if (agreed && _planner.Find(Nodes.A.Header.PlanId) is LinkPlan plan && _runtime.HasTimeToDecode())
        {
            Forward(plan, frame);
        }

        _planner.Review(_uplink.Slot, forwarded: frame.Plan is not null, _delaySlots);
        observer?.OnFrame(new FrameMark(false, _uplink.FirstSample, Layout.Samples, (ushort)_uplink.Slot, (Nodes.A.Content ?? FrameContent.HeaderOnly).Label(frame.Plan)));
        if (_codecs.Display.Steps is not null)
        {
            ChannelSnapshot[] channels = [.. Stations.Nodes.ToArray().Where(node => Nodes[node].Uplink.HasEstimate).Select(node => Nodes[node].Uplink.Snapshot(node.UplinkName()))];
            observer!.OnSignals(new SignalSnapshot((ushort)_uplink.Slot, SignalDisplay.SpectrumDb(_runtime.Window, Layout), _codecs.Display.Steps, channels));
        }
    }

    private void Forward(LinkPlan plan, DownlinkFrame frame)
    {
        Layout.DataRows(_uplink.Grid).CopyTo(_slotCells);
        frame.Grid.Clear();
        SlotSeeds seeds = new(new(Nodes.A.Header.Epoch, Nodes.B.Header.Epoch), _uplink.Slot);
        bool forwarded = plan.Parameters.Forward(_codecs, new UplinkSlot(seeds, _slotCells, new(Nodes.A.Uplink, Nodes.B.Uplink)), frame);
        (_plan, frame.Plan) = (plan, forwarded ? plan : null);
        _planner.CountSlot(plan, failed: !forwarded);
        _schemes.Count(plan);
    }

    private void SendFrame()
    {
        long number = (_runtime.Transmitter.End + Layout.Samples - 1) / Layout.Samples;
        Cells grid = _runtime.Transmitter.Begin();
        if (_epoch != 0)
        {
            string label = WriteFrame(number, grid);
            _runtime.Observer?.OnFrame(new FrameMark(true, number * Layout.Samples, Layout.Samples, (ushort)number, label));
        }

        _runtime.Transmitter.Send(new FrameTiming(number * Layout.Samples));
    }

    private string WriteFrame(long number, Cells grid)
    {
        (LinkPlan? plan, PerNode<float> forwardedGain, FrameContent content) = (null, default, FrameContent.Pilots);
        if (_queue.TryDequeue(out DownlinkFrame? frame))
        {
            (_sentSlot, _delaySlots, plan, forwardedGain) = (frame.Slot, (int)(number - frame.Slot), frame.Plan, frame.ForwardedGain);
            _spare.Push(frame);
        }

        if (plan is not null)
        {
            frame!.Grid.CopyTo(grid);
            content = FrameContent.Data;
        }
        else if (_uplink.BothLocked && (_planner.Newest is not LinkPlan first || (Nodes.A.Content == FrameContent.Sounding && (short)(number - first.StartSlot) < 0)))
        {
            _codecs.Sound((uint)number, grid);
            content = FrameContent.Sounding;
        }

        if (forwardedGain == default)
        {
            Layout.Pilots(Station.Relay).Write(Layout.DataRows(grid));
        }

        new DownlinkHeader
        {
            Epoch = _epoch,
            Frame = number,
            Slot = _sentSlot,
            PlanId = plan?.Id ?? 0,
            ForwardedGain = forwardedGain,
            Nodes = new(Nodes.A.Notice(_sentSlot, Nodes.B.Header.Epoch), Nodes.B.Notice(_sentSlot, Nodes.A.Header.Epoch)),
            Fragment = _planner.Fragment(number),
        }.Write(_modem.Bytes);
        _modem.Write(Layout.HeaderRows(grid, Station.Relay));
        return content.Label(plan);
    }

    private void Watch()
    {
        bool finished = Nodes.A.Header.Acknowledgement.Done || Nodes.B.Header.Acknowledgement.Done;
        _outages += _wasUp && !IsUp && !finished ? 1 : 0;
        _wasUp = IsUp;
        _runtime.NoteLink(IsUp);
        if (!_warnedOfStranger && (Nodes.A.HeardStranger || Nodes.B.HeardStranger))
        {
            _warnedOfStranger = true;
            _runtime.Observer?.OnMessage($"A node does not speak version {AirInterface.Newest.Version} of the air interface. Run the same release on all three stations.");
        }

        if (_runtime.Observer?.WantsReport == true)
        {
            _runtime.Observer.OnReport(Report());
        }
    }
}
