using Radio.Dsp;
using Radio.Dsp.Bits;
using Radio.Dsp.Estimation;

namespace Radio.Link.Plans;

/// <summary>A channel's shape on the air: its <see cref="DelayBasis"/> coefficients, rounded to a step.</summary>
internal static class ShapeCodec
{
    /// <summary>
    /// Writes the first <paramref name="count"/> coefficients, or reads some. Either way they end up rounded.
    /// </summary>
    /// <returns>How many there are.</returns>
    public static int Transfer(ref BitStream bits, scoped Span<Complex32> coefficients, int count, float step)
    {
        while (count > 1
            && Math.Max(Math.Abs(coefficients[count - 1].Re), Math.Abs(coefficients[count - 1].Im)) < step / 2)
        {
            count--;
        }

        count = Math.Min(bits.Unsigned(count, 6), DelayBasis.Size);
        foreach (ref Complex32 coefficient in coefficients[..count])
        {
            coefficient =
                new(TransferRounded(ref bits, coefficient.Re, step), TransferRounded(ref bits, coefficient.Im, step));
        }

        return count;
    }

    public static float TransferRounded(ref BitStream bits, float value, float step) =>
        step * bits.Golomb((int)MathF.Round(value / step));
}
