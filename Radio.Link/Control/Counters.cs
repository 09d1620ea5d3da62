namespace Radio.Link.Control;

/// <summary>Arithmetic on counters of which only the low bits travel.</summary>
internal static class Counters
{
    public const int SlotBits = 16;
    public const int NodeEpochBits = 20;
    public const int RelayEpochBits = 16;

    /// <summary>The number with these low bits that lies nearest to <paramref name="near"/>.</summary>
    public static long Unwrap(long low, int bits, long near) => near + (((low - near) << (64 - bits)) >> (64 - bits));

    public static bool SameSlot(long first, long second) => (ushort)first == (ushort)second;
}
