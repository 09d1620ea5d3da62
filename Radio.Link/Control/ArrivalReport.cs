using Radio.Dsp.Bits;
using Radio.Theory;

namespace Radio.Link.Control;

/// <summary>How well the relay measured an arrival.</summary>
internal enum ArrivalQuality
{
    None,

    /// <summary>From a header alone: no phase, and a rough frequency.</summary>
    Burst,

    /// <summary>From a whole frame's pilots.</summary>
    Tracked,
}

/// <summary>When, and on what carrier, one of a node's frames reached the relay.</summary>
/// <param name="Quality">What was measured.</param>
/// <param name="Serial">
/// Names the frame. The node remembers how it sent it, so the report may be as late as it likes.
/// </param>
/// <param name="Slot">The slot that <paramref name="SyncSamples"/> counts from.</param>
/// <param name="SyncSamples">Where the sync symbol began.</param>
/// <param name="CyclesPerSample">The carrier's offset.</param>
/// <param name="PhaseCycles">Its phase in the middle of the data symbols.</param>
internal readonly record struct ArrivalReport(
    ArrivalQuality Quality, int Serial, long Slot, double SyncSamples, double CyclesPerSample, double PhaseCycles)
{
    public const int SerialBits = 12;

    /// <summary>The slot travels as a distance from the header's own, of at most this.</summary>
    public const int LargestSlotDistance = 31;

    /// <summary>A half-duplex frame is longer, so a place in it takes one more bit.</summary>
    public ArrivalReport Transfer(ref BitStream bits, long headerSlot, Duplex duplex) => new(
        (ArrivalQuality)bits.Unsigned((int)Quality, 2),
        bits.Unsigned(Serial, SerialBits),
        headerSlot + (long)bits.Fixed(Slot - headerSlot, 1, 6),
        bits.Fixed(SyncSamples, 1.0 / 1024, duplex == Duplex.Half ? 27 : 26),
        bits.Fixed(CyclesPerSample, 1.0 / (1 << 27), 26),
        bits.Fixed(Math.IEEERemainder(PhaseCycles, 1), 1.0 / 4096, 12));
}
