using System.Runtime.CompilerServices;
using Radio.Dsp;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Link.Frames;

/// <summary>One transmitter's pilots in a run of symbols. Each is ±1, at full power whatever the plan.</summary>
internal sealed class Pilots
{
    private readonly int[] _columns;
    private readonly int[] _cells;
    private readonly float[] _signs;

    /// <param name="columns">Each pilot's column, symbol by symbol, with equally many in each.</param>
    public Pilots(int symbols, int[] columns)
    {
        _columns = columns;
        PerSymbol = columns.Length / symbols;
        _cells = new int[columns.Length];
        _signs = new float[columns.Length];
        for (int pilot = 0; pilot < columns.Length; pilot++)
        {
            int symbol = pilot / PerSymbol;
            _cells[pilot] = (symbol * UsedSubcarriers) + columns[pilot];
            _signs[pilot] = (int)(Hashing.Mix((uint)symbol, (uint)columns[pilot]) & 2) - 1;
        }
    }

    public int Count => _columns.Length;

    public int PerSymbol { get; }

    public ReadOnlySpan<int> Columns => _columns;

    /// <summary>Each pilot's place in the grid of symbols.</summary>
    public ReadOnlySpan<int> Places => _cells;

    public ReadOnlySpan<float> Signs => _signs;

    public void Write(Cells symbols)
    {
        for (int pilot = 0; pilot < _cells.Length; pilot++)
        {
            symbols[_cells[pilot]] = new(_signs[pilot], 0);
        }
    }

    /// <summary>One received pilot with its sign removed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex32 Read(Cells symbols, int pilot) => symbols[_cells[pilot]] * _signs[pilot];
}
