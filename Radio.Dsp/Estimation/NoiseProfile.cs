using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Dsp.Estimation;

/// <summary>
/// The noise in each cell of a frame, relative to the floor: its subcarrier's factor times its symbol's.
/// </summary>
internal sealed class NoiseProfile(int symbols)
{
    /// <summary>Tones, leaked carriers and the receive filter's droop.</summary>
    public float[] Columns { get; private init; } = [.. Enumerable.Repeat(1f, UsedSubcarriers)];

    /// <summary>Bursts.</summary>
    public float[] Symbols { get; } = [.. Enumerable.Repeat(1f, symbols)];

    public bool HasBursts => !AreAllOne(Symbols);

    public bool IsWhite => AreAllOne(Columns);

    /// <summary>
    /// A profile for another run of symbols, whose subcarriers always have the same factors as these.
    /// </summary>
    public NoiseProfile ForOtherSymbols(int count) => new(count) { Columns = Columns };

    public void CopyTo(NoiseProfile other)
    {
        Columns.CopyTo(other.Columns, 0);
        Symbols.CopyTo(other.Symbols, 0);
    }

    private static bool AreAllOne(float[] factors) => Floats.Min(factors) == 1 && Floats.Max(factors) == 1;
}
