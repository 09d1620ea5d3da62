using Radio.Dsp;
using Radio.Dsp.Bits;
using Radio.Dsp.Estimation;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Link.Plans;

/// <summary>
/// The inverse of an uplink's shape, at unit mean power. A node that sends through it arrives flat and with zero
/// phase, once its timing and phase loops have settled.
/// </summary>
internal sealed class Precoder
{
    private readonly Complex32[] _coefficients;
    private readonly int _stepExponent;

    private Precoder(Complex32[] coefficients, int stepExponent)
    {
        (_coefficients, _stepExponent) = (coefficients, stepExponent);
        DelayBasis.Even.Expand(coefficients, Weights);
        CellMath.Invert(Weights, Weights);
        CellMath.Scale(Weights, new(1 / MathF.Sqrt(CellMath.MeanPower(Weights) + 1e-30f), 0), Weights);
    }

    /// <summary>One for each subcarrier.</summary>
    public Cells Weights { get; } = new(UsedSubcarriers);

    /// <summary>Rounds the shape so finely that the error stays near 2% of the noise.</summary>
    public static Precoder For(ChannelTracker uplink, double snr)
    {
        int stepExponent = Math.Clamp((int)Math.Ceiling(Math.Log2(10 * Math.Sqrt(snr))), 4, 15);
        float steps = 1 << stepExponent, scale = steps / MathF.Sqrt(uplink.Power + 1e-30f);
        Complex32[] coefficients = uplink.Coefficients.ToArray();
        foreach (ref Complex32 coefficient in coefficients.AsSpan())
        {
            coefficient = new(MathF.Round(coefficient.Re * scale) / steps, MathF.Round(coefficient.Im * scale) / steps);
        }

        return new Precoder(coefficients, stepExponent);
    }

    public static Precoder? Transfer(ref BitStream bits, Precoder? precoder)
    {
        if (!bits.Flag(precoder is not null))
        {
            return null;
        }

        Span<Complex32> coefficients = stackalloc Complex32[DelayBasis.Size];
        precoder?._coefficients.CopyTo(coefficients);
        int stepExponent = bits.Unsigned(precoder?._stepExponent ?? 0, 4);
        int count = ShapeCodec.Transfer(ref bits, coefficients, precoder?._coefficients.Length ?? 0, 1f / (1 << stepExponent));
        return new Precoder(coefficients[..count].ToArray(), stepExponent);
    }

    /// <summary>The power at which a full-power signal arrives through this precoder and a channel's shape.</summary>
    public double ArrivalPower(Cells shape)
    {
        Complex32 sum = default;
        for (int column = 0; column < UsedSubcarriers; column++)
        {
            sum += shape[column] * Weights[column];
        }

        return sum.Power / (UsedSubcarriers * UsedSubcarriers);
    }
}
