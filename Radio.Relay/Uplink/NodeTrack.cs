using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Loopback.Physics;
using Radio.Loopback.Transport;
using Radio.Theory;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Relay.Uplink;

/// <summary>What the relay knows of one node: who it is, whether its frames arrive in their slots, and its uplink.</summary>
internal sealed class NodeTrack(FrameLayout layout, Station node)
{
    // Until a node hears that it is locked, only every other header is in its place.
    private const int MissesBeforeLost = 4, ExtraMissesWhileRanging = 4;
    private const double LockingSamples = 3;

    private int _misses = MissesBeforeLost;

    public HeaderModem Modem { get; } = new(node, layout);

    public LinkEstimator Uplink { get; } = LinkEstimator.From(node, layout);

    /// <summary>The newest header, from a slot or a ranging burst.</summary>
    public UplinkHeader Header { get; private set; }

    public ArrivalReport Arrival { get; private set; }

    public bool IsLocked => _misses < MissesBeforeLost;

    /// <summary>What the node sent in the last slot; null if it was not heard there.</summary>
    public FrameContent? Content { get; private set; }

    /// <summary>Slots from the relay's receiving one to its hearing the node's answer.</summary>
    public int RoundTripSlots { get; private set; }

    /// <summary>A header had another version of the air interface.</summary>
    public bool HeardStranger { get; private set; }

    private double SyncSamples => layout.HeaderRow(node) * layout.SymbolSamples;

    public void Lose() => _misses = MissesBeforeLost;

    /// <summary>Takes the header that the search has left in <see cref="Modem"/>, and where it lay against a slot's start.</summary>
    public void HearBurst(long slot, FrameTiming timing)
    {
        if (!IsLocked && Read() is UplinkHeader header)
        {
            Arrival = new ArrivalReport(ArrivalQuality.Burst, header.Serial, slot, timing.Start, timing.CyclesPerSample, 0);
        }
    }

    public void HearSlot(Cells grid, long slot, int relayEpoch)
    {
        Content = null;
        if (!Modem.TryRead(layout.HeaderRows(grid, node)) || Read() is not UplinkHeader header)
        {
            _misses = Math.Min(_misses + 1, MissesBeforeLost);
            return;
        }

        bool inSlot = header.RelayEpoch == relayEpoch && Counters.SameSlot(header.Slot, slot) && (IsLocked || Math.Abs(Modem.DelaySamples) < LockingSamples);
        if (!inSlot || header.Content == FrameContent.HeaderOnly)
        {
            Arrival = new ArrivalReport(ArrivalQuality.Burst, header.Serial, slot, SyncSamples + Modem.DelaySamples, Modem.CyclesPerSample, 0);
        }

        _misses = !inSlot ? MissesBeforeLost : header.Content == FrameContent.HeaderOnly ? -ExtraMissesWhileRanging : 0;
        if (!inSlot)
        {
            return;
        }

        Content = header.Content;
        RoundTripSlots = (int)Math.Max(1, slot - Counters.Unwrap(header.HeardSlot, Counters.SlotBits, slot));
    }

    /// <summary>
    /// Measures the uplink in the slot just heard. Not where the peer too is sending data but has missed the slot: it
    /// has probably slipped, and then lies across this node's training and pilots.
    /// </summary>
    public void Measure(Cells grid, long slot, NodeTrack peer)
    {
        if (Content == FrameContent.Pilots || (Content >= FrameContent.Sounding && peer.Content is not null))
        {
            Uplink.Update(grid);
            Arrival = new ArrivalReport(
                ArrivalQuality.Tracked, Header.Serial, slot, SyncSamples + Uplink.Tracker.DelaySamples, Uplink.CyclesPerSample, Uplink.PhaseRadians / Math.Tau);
        }
    }

    /// <summary>What the downlink header says of this node. Its acknowledgement goes only to the peer that it was meant for.</summary>
    public NodeNotice Notice(long headerSlot, int peerEpoch) => new(
        Header.Epoch,
        IsLocked,
        Math.Abs(Arrival.Slot - headerSlot) <= ArrivalReport.LargestSlotDistance ? Arrival : default,
        Header.PeerEpoch == peerEpoch ? Header.Acknowledgement : default);

    private UplinkHeader? Read()
    {
        UplinkHeader? read = UplinkHeader.Read(Modem.Bytes);
        HeardStranger |= read is null;
        if (read is UplinkHeader header)
        {
            if (header.Epoch != Header.Epoch)
            {
                Uplink.Forget();
                Lose();
            }

            Header = header;
        }

        return read;
    }
}
