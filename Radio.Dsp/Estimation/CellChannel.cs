namespace Radio.Dsp.Estimation;

/// <summary>The channel over a block of cells: a response for each column times a phase for each symbol.</summary>
internal sealed class CellChannel(int columns, int symbols)
{
    private readonly Cells _inverse = new(columns);

    public Cells Response { get; } = new(columns);

    public Complex32[] SymbolPhasors { get; } = new Complex32[symbols];

    /// <summary>Sets each symbol's phase to a line through the middle of the block, plus its wander.</summary>
    public void SetPhases(double middleRadians, double radiansPerSymbol, ReadOnlySpan<float> wanderRadians)
    {
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            SymbolPhasors[symbol] = Complex32.Phasor(middleRadians + (radiansPerSymbol * (symbol - ((symbols - 1) / 2.0))) + wanderRadians[symbol]);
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
            CellMath.Multiply(Row(received, symbol), _inverse, SymbolPhasors[symbol].Conjugate * (1 / amplitude), Row(destination, symbol));
        }
    }

    /// <summary>received -= amplitude · channel · known.</summary>
    public void Cancel(Cells known, float amplitude, Cells received)
    {
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            CellMath.AddProduct(Row(known, symbol), Response, SymbolPhasors[symbol] * -amplitude, Row(received, symbol));
        }
    }

    /// <summary>Adds the power that a signal of this amplitude brings to each column. Its cells' energies repeat along a symbol.</summary>
    public void AddPower(float amplitude, ReadOnlySpan<float> energies, Span<float> columnPowers)
    {
        for (int column = 0; column < columns; column++)
        {
            columnPowers[column] += amplitude * amplitude * energies[column % energies.Length] * Response[column].Power;
        }
    }

    /// <summary>Turns each column's noise into the SNR of a signal of this amplitude.</summary>
    public void DivideByNoise(float amplitude, Span<float> columnNoise)
    {
        for (int column = 0; column < columns; column++)
        {
            columnNoise[column] = amplitude * amplitude * Response[column].Power / (columnNoise[column] + 1e-30f);
        }
    }

    private Cells Row(Cells cells, int symbol) => cells.Slice(symbol * columns, columns);
}
