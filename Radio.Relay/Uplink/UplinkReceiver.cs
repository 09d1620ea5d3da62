using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Hosting.Streaming;
using Radio.Link.Frames;
using Radio.Theory;

namespace Radio.Relay.Uplink;

/// <summary>
/// The relay's slots, which are the clock of the whole link. It tracks nothing: the nodes move to fit the slots.
/// While one does not fit, its bursts are searched for everywhere.
/// </summary>
internal sealed class UplinkReceiver
{
    // The boards' filters are flat to about 110 subcarriers, and the signal reaches 104.
    private const double HarmlessShiftSubcarriers = 6;

    private readonly StationRuntime _runtime;
    private readonly OfdmDemodulator _demodulator;
    private readonly HeaderSearch _search;

    // Slot n starts this far after n frames of the receive stream.
    private long _offsetSamples;

    // The carrier that the nodes are to meet, from the receiver's own.
    private int _carrierSubcarriers;

    public UplinkReceiver(StationRuntime runtime)
    {
        (_runtime, Grid) = (runtime, runtime.Layout.NewGrid());
        Nodes = new(new NodeTrack(Layout, Station.A), new NodeTrack(Layout, Station.B));
        _demodulator = new(Layout.Numerology);
        _search = new HeaderSearch(Layout.Numerology, Nodes.A.Modem, Nodes.B.Modem);

        // On two frequencies a slot ends just as a downlink frame falls due, so that nothing waits in between.
        _offsetSamples = Layout.InBand ? 0 : -(runtime.Radio.LeadSamples % Layout.Samples);
    }

    public PerNode<NodeTrack> Nodes { get; }

    public bool BothLocked => Nodes.A.IsLocked && Nodes.B.IsLocked;

    /// <summary>The last slot's cells.</summary>
    public Cells Grid { get; }

    public long Slot { get; private set; }

    public long FirstSample => (Slot * Layout.Samples) + _offsetSamples;

    private FrameLayout Layout => _runtime.Layout;

    private double CarrierCyclesPerSample => (double)_carrierSubcarriers / Numerology.FftSize;

    /// <summary>Takes the next whole slot out of the window, if there is one. Slots lost in a gap are passed over.</summary>
    public bool Next(int relayEpoch)
    {
        FollowStream();
        MeetNodesHalfway();
        if (!BothLocked)
        {
            while (_search.Next(_runtime.Window) is (HeaderModem modem, FrameTiming found))
            {
                long slot = (long)Math.Floor((found.Start - _offsetSamples) / Layout.Samples);
                Nodes[modem.Sender].HearBurst(slot, new FrameTiming(found.Start - _offsetSamples - (slot * Layout.Samples), 0, found.CyclesPerSample - CarrierCyclesPerSample));
            }
        }

        long next = Math.Max(Slot + 1, (long)Math.Ceiling((double)(_runtime.Window.Start - _offsetSamples) / Layout.Samples));
        if (!_runtime.Window.Holds((next * Layout.Samples) + _offsetSamples, Layout.Samples))
        {
            return false;
        }

        Slot = next;
        _demodulator.Demodulate(_runtime.Window.Slice(FirstSample, Layout.Samples), new FrameTiming(FirstSample, 0, CarrierCyclesPerSample, CarrierCyclesPerSample * (FirstSample % Numerology.FftSize)), Grid);
        Nodes.A.HearSlot(Grid, Slot, relayEpoch);
        Nodes.B.HearSlot(Grid, Slot, relayEpoch);
        Nodes.A.Measure(Grid, Slot, Nodes.B);
        Nodes.B.Measure(Grid, Slot, Nodes.A);
        return true;
    }

    /// <summary>
    /// A node that shifts its signal far pushes it into its transmitter's filter edge. The relay then moves its carrier to
    /// the middle of the nodes' own, and they range again. On one frequency it must keep to the carrier that it sends on.
    /// </summary>
    private void MeetNodesHalfway()
    {
        (double a, double b) = (Nodes.A.Header.ShiftSubcarriers, Nodes.B.Header.ShiftSubcarriers);
        int common = (int)((a + b) / 2);
        if (BothLocked && !Layout.InBand && Math.Max(Math.Abs(a), Math.Abs(b)) > HarmlessShiftSubcarriers && Math.Abs(common) >= 3)
        {
            _carrierSubcarriers -= common;
            Nodes.A.Lose();
            Nodes.B.Lose();
        }
    }

    /// <summary>On one frequency the slots lie on the relay's own frames as it hears them, so all three stations' turns line up.</summary>
    private void FollowStream()
    {
        if (_runtime.Canceller.DelaySamples is long delay && Math.Abs(delay - _offsetSamples) > 2)
        {
            _offsetSamples = delay;
        }

        if (_runtime.AfterUnknownGap)
        {
            Nodes.A.Lose();
            Nodes.B.Lose();
        }
    }
}
