using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Radio.Dsp;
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

    [MethodImpl(Hot.Kernel)]
    private void Move(Span<float> symbols, Span<float> packed, bool gather)
    {
        for (int row = 0, next = 0; row < symbols.Length; row += UsedSubcarriers)
        {
            foreach ((int first, int count) in _runs)
            {
                Span<float> spread = symbols.Slice(row + first, count), tight = packed.Slice(next, count);
                CopyRun(gather ? spread : tight, gather ? tight : spread);
                next += count;
            }
        }
    }

    /// <summary>Runs are too short to pay for a call. Each has at least four cells, and its last four may overlap the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyRun(ReadOnlySpan<float> source, Span<float> destination)
    {
        int last = source.Length - Vector128<float>.Count;
        Vector128.Create(source[last..]).CopyTo(destination[last..]);
        for (nuint i = 0; i < (nuint)last; i += (nuint)Vector128<float>.Count)
        {
            Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(source), i).StoreUnsafe(ref MemoryMarshal.GetReference(destination), i);
        }
    }
}
