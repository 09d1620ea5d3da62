using Radio.Dsp.Bits;

namespace Radio.Link.Control;

/// <summary>A receiver's state, in terms that need no earlier message: how far it has got, and one hole beyond that.</summary>
/// <param name="Valid">False until there is anything to say.</param>
/// <param name="Done">The node has received everything, and knows that its peer has.</param>
/// <param name="DeliveredOffset">Every byte before this has been delivered.</param>
/// <param name="HoleDistance">A hole starts this many bytes after <paramref name="DeliveredOffset"/>.</param>
/// <param name="HoleBytes">Its length; 0 for one with nothing received beyond it.</param>
/// <param name="SettledSlot">What was sent up to this slot and has not arrived never will.</param>
internal readonly record struct Acknowledgement(bool Valid, bool Done, long DeliveredOffset, int HoleDistance, int HoleBytes, long SettledSlot)
{
    public const int OffsetBits = 25;
    public const int DistanceBits = 23;
    public const int HoleBits = 19;
    public const int SettledBits = 13;

    public Acknowledgement Transfer(ref BitStream bits) => new(
        bits.Flag(Valid),
        bits.Flag(Done),
        bits.Unsigned(DeliveredOffset, OffsetBits),
        bits.Unsigned(HoleDistance, DistanceBits),
        bits.Unsigned(HoleBytes, HoleBits),
        bits.Unsigned(SettledSlot, SettledBits));
}
