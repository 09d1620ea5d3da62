using System.Globalization;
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
using Radio.Theory;

namespace Radio.Node.Uplink;

/// <summary>Builds a node's frames: silence, ranging bursts, pilots, sounding or data.</summary>
internal sealed class UplinkSender(StationRuntime runtime, Station own, StationCodecs codecs, SentSlots sent, ArqSender arq, UplinkClock clock)
{
    // A node counts as lightly loaded after this long without filling a slot.
    private const double LightAfterSeconds = 0.5;
    private const double LargestHarmlessCyclesPerSample = 0.05;

    private readonly HeaderModem _modem = new(own, runtime.Layout);
    private int _slotsNotFilled;
    private bool _warnedOfOffset;

    public Demand Demand =>
        arq.AllAcknowledged ? Demand.Finished : _slotsNotFilled * runtime.FrameSeconds > LightAfterSeconds ? Demand.Light : Demand.Backlogged;

    private FrameLayout Layout => runtime.Layout;

    public void SendSilence()
    {
        runtime.Transmitter.Begin();
        runtime.Transmitter.Send(new FrameTiming(runtime.Transmitter.End));
    }

    /// <summary>Sends a header, and after it what its content names; for data, under the plan and with the seeds given.</summary>
    public void Send(UplinkHeader header, FrameTiming timing, LinkPlan? plan, SlotSeeds seeds)
    {
        Cells grid = runtime.Transmitter.Begin();
        if (header.Content == FrameContent.Data)
        {
            WriteData(sent.Add(header.Slot, plan!, seeds), grid);
        }
        else if (header.Content == FrameContent.Sounding)
        {
            codecs.Sound(seeds.Lower(own), grid);
        }

        if (header.Content != FrameContent.HeaderOnly)
        {
            Layout.Pilots(own).Write(Layout.DataRows(grid));
        }

        // While ranging, every other burst takes a random place, so that none collides with the same thing for ever.
        int symbols = _modem.Symbols;
        int row = header.Content == FrameContent.HeaderOnly && clock.Serial % 2 == 1
            ? (int)(Hashing.Mix((uint)header.Epoch, (uint)clock.Serial) % (Layout.Symbols - symbols))
            : Layout.HeaderRow(own);
        (header with { Serial = clock.Serial, Demand = Demand, ShiftSubcarriers = timing.CyclesPerSample * Numerology.FftSize }).Write(_modem.Bytes);
        _modem.Write(grid.Rows(row, symbols));
        clock.Depart(timing, row);
        WarnOfLargeOffset(header.Content == FrameContent.Data ? timing.CyclesPerSample : 0);
        runtime.Transmitter.Send(timing);
        runtime.Observer?.OnFrame(new FrameMark(true, timing.FirstSample(Layout.Symbols, Layout.Numerology), Layout.Samples, (ushort)header.Slot, header.Content.Label(plan)));
    }

    /// <summary>The node corrects its carrier by shifting its samples, and a large shift takes the signal into the filters' edge.</summary>
    private void WarnOfLargeOffset(double cyclesPerSample)
    {
        if (!_warnedOfOffset && Math.Abs(cyclesPerSample) > LargestHarmlessCyclesPerSample)
        {
            _warnedOfOffset = true;
            runtime.Observer?.OnMessage(string.Create(
                CultureInfo.InvariantCulture,
                $"This transmitter is {Math.Abs(cyclesPerSample) * runtime.Radio.SampleRateHz / 1e3:0} kHz off the relay's receiver, which costs rate. Raise sample_rate, use a lower uplink, or share a clock."));
        }
    }

    private void WriteData(SentSlot slot, Cells grid)
    {
        NodeLayers node = slot.Plan.Nodes[own];
        bool filled = true;
        for (int index = 0; index < node.Blocks; index++)
        {
            // Decoded backwards, a spare copy would overtake its original, and both would be charged to the rate.
            filled = arq.Fill(slot.Message.AsSpan(node.Block(index)), slot.Slot, spareRepeats: slot.Plan.GroupSlots == 0);
        }

        _slotsNotFilled = filled ? 0 : Math.Min(_slotsNotFilled + 1, int.MaxValue - 1);
        slot.Plan.Parameters.Encode(codecs, slot.Own, Layout.DataRows(grid));
    }
}
