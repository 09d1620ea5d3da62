namespace Radio.Link.Control;

/// <summary>Chooses between a header's short and long form, by the usable SNR of the link that it must cross.</summary>
internal static class HeaderForms
{
    // The long form needs about 3 dB. The rest is for fading, and the step between the two keeps the choice still.
    private const double LongFromDb = 7.5, ShortUnderDb = 6;

    public static bool IsLong(bool wasLong, double usableDb) => usableDb >= (wasLong ? ShortUnderDb : LongFromDb);
}
