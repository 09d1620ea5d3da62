using System.Numerics;
using Radio.Dsp.Ofdm;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Dsp.Estimation;

/// <summary>
/// Smooth shapes across the band: the responses of the delays 0, 1, -1, 2, 3, -2, 4, 5, -3 … samples, made
/// orthonormal on every second subcarrier. A flat channel needs only the first, and longer echoes need more.
/// </summary>
internal sealed class DelayBasis
{
    public const int Size = 48;

    private const int CombCells = UsedSubcarriers / 2;

    private static readonly Lazy<DelayBasis> LazyEven = new(() => new(0));
    private static readonly Lazy<DelayBasis> LazyOdd = new(() => new(1));

    private readonly Cells _shapes = new(Size * UsedSubcarriers);

    private DelayBasis(int parity)
    {
        Cells comb = new(UsedSubcarriers), masked = new(UsedSubcarriers);
        for (int column = 0; column < UsedSubcarriers; column++)
        {
            comb[column] = new((Subcarriers.At(column) & 1) == parity ? 1 : 0, 0);
        }

        // Arnoldi's way: each shape starts as an earlier one, shifted by a sample.
        // The plain delays are too nearly dependent.
        _shapes.Row(0).Re.Fill(1);
        for (int index = 1, latest = 0, earliest = 0; index < Size; index++)
        {
            Cells shape = _shapes.Row(index);
            bool early = index % 3 == 2;
            Subcarriers.DelayRamp(early ? -1 : 1, Complex.One, shape);
            CellMath.Multiply(shape, _shapes.Row(early ? earliest : latest), shape);
            (latest, earliest) = early ? (latest, index) : (index, earliest);
            for (int earlier = 0; earlier < index; earlier++)
            {
                CellMath.Multiply(shape, comb, masked);
                CellMath.AddScaled(
                    _shapes.Row(earlier), CellMath.Correlate(masked, _shapes.Row(earlier)) * (-1f / CombCells), shape);
            }

            CellMath.Multiply(shape, comb, masked);
            CellMath.Scale(shape, new(1 / MathF.Sqrt(2 * CellMath.MeanPower(masked)), 0), shape);
        }
    }

    public static DelayBasis Even => LazyEven.Value;

    public static DelayBasis Odd => LazyOdd.Value;

    /// <summary>One shape's value on every subcarrier.</summary>
    public Cells Shape(int index) => _shapes.Row(index);

    /// <summary>
    /// The coefficients of a row that is zero off the comb. Their powers add up to the shape's mean power.
    /// </summary>
    public void Project(Cells combRow, Span<Complex32> coefficients)
    {
        for (int index = 0; index < coefficients.Length; index++)
        {
            coefficients[index] = CellMath.Correlate(combRow, _shapes.Row(index)) * (1f / CombCells);
        }
    }

    /// <summary>The response on all subcarriers.</summary>
    public void Expand(ReadOnlySpan<Complex32> coefficients, Cells destination)
    {
        destination.Clear();
        for (int index = 0; index < coefficients.Length; index++)
        {
            CellMath.AddScaled(_shapes.Row(index), coefficients[index], destination);
        }
    }
}
