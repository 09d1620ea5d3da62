using Radio.Dsp.Ofdm;

namespace Radio.Link.Frames;

/// <summary>
/// Pilots that visit every subcarrier three times in a frame, so that they show the channel's shape and each
/// subcarrier's noise. Two sets share two groups of four cells, which mirror each other about DC so that a timing
/// error does not bias a symbol's phase. The data is interleaved over the other groups.
/// </summary>
internal sealed class HoppingPilots : PilotPattern
{
    private const int GroupsPerSide = Subcarriers.PerSide / CellMap.GroupCells;

    // Groups moved per symbol. With 7 of 26, no echo within 27 samples looks like a slow change of another.
    private const int Hop = 7;

    public static HoppingPilots Instance { get; } = new();

    public override int[] Columns(int set, int symbol)
    {
        // The two sets take turns within a group, and change places from visit to visit.
        int turn = (set + symbol + (symbol / GroupsPerSide)) % 2;
        int lower = (LowerGroup(set / 2, symbol) * CellMap.GroupCells) + turn;
        return [lower, lower + 2, Mirror(lower + 2), Mirror(lower)];
    }

    public override CellMap DataMap(int sets, int symbols) => CellMap.Interleaved(symbols, (symbol, column) =>
    {
        int group = Math.Min(column, Mirror(column)) / CellMap.GroupCells;
        return Enumerable.Range(0, sets / 2).Any(pair => LowerGroup(pair, symbol) == group);
    });

    /// <summary>
    /// The second pair hops the other way, an odd number of groups from the first. So the two never meet, and neither
    /// is a delayed copy of the other, which a canceller would take for its echo.
    /// </summary>
    private static int LowerGroup(int pair, int symbol) =>
        (pair == 0 ? Hop * symbol : ((GroupsPerSide - Hop) * symbol) + 1) % GroupsPerSide;

    private static int Mirror(int column) => Numerology.UsedSubcarriers - 1 - column;
}
