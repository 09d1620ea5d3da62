using System.Runtime.CompilerServices;
using Radio.Dsp;
using Radio.Dsp.Ofdm;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Link.Frames;

/// <summary>Moves cells between whole symbols and packed rows that leave the pilots' columns out.</summary>
internal sealed class ColumnMap
{
    private readonly (int First, int Count)[] _runs;

    public ColumnMap(int[] pilotColumns)
    {
        int[] edges = [-1, .. pilotColumns, UsedSubcarriers];
        Array.Sort(edges);
        _runs = new (int, int)[edges.Length - 1];
        for (int run = 0; run < _runs.Length; run++)
        {
            _runs[run] = (edges[run] + 1, edges[run + 1] - edges[run] - 1);
        }

        Columns = UsedSubcarriers - pilotColumns.Length;
    }

    public int Columns { get; }

    public void Gather(Cells symbols, Cells packed)
    {
        Move(symbols.Re, packed.Re, gather: true);
        Move(symbols.Im, packed.Im, gather: true);
    }

    public void Scatter(Cells packed, Cells symbols)
    {
        Move(symbols.Re, packed.Re, gather: false);
        Move(symbols.Im, packed.Im, gather: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(Span<float> symbols, Span<float> packed, bool gather)
    {
        for (int row = 0, next = 0; row < symbols.Length; row += Numerology.UsedSubcarriers)
        {
            foreach ((int first, int count) in _runs)
            {
                Span<float> spread = symbols.Slice(row + first, count), tight = packed.Slice(next, count);
                (gather ? spread : tight).CopyTo(gather ? tight : spread);
                next += count;
            }
        }
    }
}
