using Radio.Link.Control;
using Radio.Loopback.Transport;

namespace Radio.Node.Downlink;

/// <summary>Completes the relay's slot numbers, and notices when another relay has taken its place.</summary>
internal sealed class RelayFollower(int frameSamples)
{
    // A receiver may lose this many frames without knowing.
    private const int LongestUnseenGapSlots = 4096;

    private long _heardAtSample;

    /// <summary>The newest header.</summary>
    public DownlinkHeader Header { get; private set; }

    /// <summary>The slot that it carries. A new relay's slots are numbered on from far beyond the old one's.</summary>
    public long Slot { get; private set; }

    /// <summary>The frames that have passed between the last two headers.</summary>
    public long ElapsedSlots { get; private set; }

    /// <returns>Whether the header is a new relay's.</returns>
    public bool Hear(DownlinkHeader header, long atSample)
    {
        ElapsedSlots = (atSample - _heardAtSample) / frameSamples;
        long slot = Counters.Unwrap(header.Slot, Counters.SlotBits, Slot + ElapsedSlots);

        // Two runs of a relay can draw the same epoch, but only a new one counts backwards or leaps.
        bool isNew = header.Epoch != Header.Epoch || slot < Slot || slot > Slot + ElapsedSlots + LongestUnseenGapSlots;
        Slot = slot + (isNew ? 2L << Counters.SlotBits : 0);
        Header = header;
        _heardAtSample = atSample;
        return isNew;
    }
}
