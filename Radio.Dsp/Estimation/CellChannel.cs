using Radio.Dsp.Ofdm;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Dsp.Estimation;

/// <summary>The channel over a grid of symbols: a response for each subcarrier times a phase for each symbol.</summary>
internal sealed class CellChannel(int symbols)
{
    private readonly Cells _inverse = new(UsedSubcarriers);

    public Cells Response { get; } = new(UsedSubcarriers);

    public Complex32[] SymbolPhasors { get; } = new Complex32[symbols];

    /// <summary>Sets each symbol's phase to a line through the middle of the block, plus its wander.</summary>
    public void SetPhases(double middleRadians, double radiansPerSymbol, ReadOnlySpan<float> wanderRadians)
    {
        double middle = (symbols - 1) / 2.0;
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            double line = middleRadians + (radiansPerSymbol * (symbol - middle));
            SymbolPhasors[symbol] = Complex32.Phasor(line + wanderRadians[symbol]);
        }
    }

    public void CopyTo(CellChannel other)
    {
        Response.CopyTo(other.Response);
        SymbolPhasors.CopyTo(other.SymbolPhasors, 0);
    }

    /// <summary>destination = received / (amplitude · channel).</summary>
    public void Equalise(Cells received, float amplitude, Cells destination)
    {
        CellMath.Invert(Response, _inverse);
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            Complex32 gain = SymbolPhasors[symbol].Conjugate * (1 / amplitude);
            CellMath.Multiply(received.Row(symbol), _inverse, gain, destination.Row(symbol));
        }
    }

    /// <summary>received -= amplitude · channel · known.</summary>
    public void Cancel(Cells known, float amplitude, Cells received)
    {
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            CellMath.AddProduct(known.Row(symbol), Response, SymbolPhasors[symbol] * -amplitude, received.Row(symbol));
        }
    }

    /// <summary>Writes the channel's squared magnitude in each cell of the grid.</summary>
    public void Powers(Span<float> destination)
    {
        Span<float> first = destination[..UsedSubcarriers];
        for (int column = 0; column < UsedSubcarriers; column++)
        {
            first[column] = Response[column].Power;
        }

        for (int symbol = 1; symbol < symbols; symbol++)
        {
            first.CopyTo(destination[(symbol * UsedSubcarriers)..]);
        }
    }
}
