using System.Runtime.CompilerServices;
using Radio.Dsp.Ofdm;

namespace Radio.Dsp.Estimation;

/// <summary>
/// Measures each symbol's error in size and phase from data cells that are known, of which a symbol has up to fifty
/// times as many as pilots. All cells are equalised, and in a layer's order.
/// </summary>
internal sealed class SymbolRefit
{
    private readonly int[] _symbolOfCell;
    private readonly Complex32[] _sums;
    private readonly float[] _energies;

    /// <param name="map">Where the layer's cells lie.</param>
    /// <param name="symbols">The symbols of its grid.</param>
    public SymbolRefit(CellMap map, int symbols)
    {
        const int Columns = Numerology.UsedSubcarriers;
        float[] grid = [.. Enumerable.Range(0, symbols * Columns).Select(cell => (float)(cell / Columns))];
        float[] layer = new float[map.Cells];
        map.Gather(grid, layer);
        _symbolOfCell = Array.ConvertAll(layer, symbol => (int)symbol);
        _sums = new Complex32[symbols];
        _energies = new float[symbols];
    }

    /// <summary>Finds how much of a signal the errors hold in each symbol, and takes that much out.</summary>
    /// <param name="signal">The signal, where a cell is known.</param>
    /// <param name="standIn">The signal in all cells, or the nearest that there is to it.</param>
    /// <param name="sent">What each known cell should be.</param>
    /// <param name="weights">The SNR of each cell that is known, and 0 elsewhere.</param>
    /// <param name="received">All cells. It may be the same as <paramref name="standIn"/>.</param>
    /// <returns>The power taken out, as a share of the noise.</returns>
    [MethodImpl(Hot.Kernel)]
    public float Remove(Cells signal, Cells standIn, Cells sent, ReadOnlySpan<float> weights, Cells received)
    {
        Array.Clear(_sums);
        Array.Clear(_energies);
        int known = 0;
        for (int cell = 0; cell < weights.Length; cell++)
        {
            if (weights[cell] > 0)
            {
                Complex32 error = received[cell] - sent[cell];
                _sums[_symbolOfCell[cell]] += error * signal[cell].Conjugate * weights[cell];
                _energies[_symbolOfCell[cell]] += signal[cell].Power * weights[cell];
                known++;
            }
        }

        float removed = Shrink();
        for (int cell = 0; removed > 0 && cell < received.Length; cell++)
        {
            received[cell] -= standIn[cell] * _sums[_symbolOfCell[cell]];
        }

        return removed / Math.Max(known, 1);
    }

    /// <summary>
    /// Turns the sums into factors. Sizes and phases are each believed as far as their scatter exceeds what noise
    /// gives, which is 1/2 for each symbol (James and Stein's estimator), so a true estimate is left as it is.
    /// </summary>
    /// <returns>The weighted energy that the factors are expected to remove.</returns>
    private float Shrink()
    {
        float ofSizes = 0, ofPhases = 0, ofNoise = 0;
        for (int symbol = 0; symbol < _sums.Length; symbol++)
        {
            float inverse = _energies[symbol] > 0 ? 1 / _energies[symbol] : 0;
            ofSizes += _sums[symbol].Re * _sums[symbol].Re * inverse;
            ofPhases += _sums[symbol].Im * _sums[symbol].Im * inverse;
            ofNoise += inverse > 0 ? 0.5f : 0;
            _sums[symbol] *= inverse;
        }

        float sizeTrust = ofSizes > ofNoise ? 1 - (ofNoise / ofSizes) : 0;
        float phaseTrust = ofPhases > ofNoise ? 1 - (ofNoise / ofPhases) : 0;
        foreach (ref Complex32 factor in _sums.AsSpan())
        {
            factor = new(factor.Re * sizeTrust, factor.Im * phaseTrust);
        }

        return (sizeTrust * sizeTrust * ofSizes) + (phaseTrust * phaseTrust * ofPhases);
    }
}
