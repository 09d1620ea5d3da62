using System.Numerics;
using Radio.Dsp;
using Radio.Dsp.Bits;
using Radio.Dsp.Estimation;
using Radio.Dsp.Ofdm;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Schemes.Superposition;

/// <summary>
/// The relay's estimate of one uplink in one slot, which the nodes need to take the quantised signal apart. It costs
/// about 20 bytes on a flat and steady link, where quantising the pilots would cost 4% of the frame.
/// </summary>
internal static class UplinkView
{
    /// <param name="bits">The stream.</param>
    /// <param name="uplink">The estimate.</param>
    /// <param name="scale">What the quantised signal was multiplied by.</param>
    /// <param name="amplitude">The layer that crosses this uplink.</param>
    /// <param name="noise">The noise in the quantised signal, to which each rounding adds about 1%.</param>
    public static void Write(ref BitStream bits, LinkEstimator uplink, float scale, float amplitude, float noise)
    {
        float gain = MathF.Sqrt(uplink.Tracker.Power + 1e-30f);
        Span<Complex32> shape = stackalloc Complex32[DelayBasis.Size];
        ReadOnlySpan<Complex32> coefficients = uplink.Tracker.Coefficients;
        for (int index = 0; index < coefficients.Length; index++)
        {
            shape[index] = coefficients[index] * (1 / gain);
        }

        Span<float> wander = stackalloc float[FrameLayout.DataSymbols];
        uplink.Phases.WanderRadians.CopyTo(wander);
        float tolerance = Math.Clamp(MathF.Sqrt(noise) / ((gain * scale * amplitude) + 1e-30f), 1e-3f, 1);
        Transfer(ref bits, new(gain * scale, uplink.Tracker.DelaySamples, uplink.PhaseRadians, uplink.Phases.RadiansPerSymbol, tolerance, coefficients.Length), shape, wander);
    }

    public static void Read(ref BitStream bits, Workbench bench, CellChannel channel)
    {
        Span<Complex32> shape = stackalloc Complex32[DelayBasis.Size];
        Span<float> wander = stackalloc float[FrameLayout.DataSymbols];
        Fields view = Transfer(ref bits, default, shape, wander);
        Cells response = bench.Cells.Slice(0, UsedSubcarriers), ramp = bench.Cells.Slice(UsedSubcarriers, UsedSubcarriers);
        DelayBasis.Even.Expand(shape[..view.Coefficients], response);
        Subcarriers.DelayRamp(view.DelaySamples, new Complex(view.Gain, 0), ramp);
        CellMath.Multiply(response, ramp, response);
        bench.Layout.Map.Gather(response, channel.Response);
        channel.SetPhases(view.MiddleRadians, view.RadiansPerSymbol, wander);
    }

    private static Fields Transfer(ref BitStream bits, Fields view, scoped Span<Complex32> shape, scoped Span<float> wander)
    {
        float tolerance = bits.Half(view.Tolerance);
        view = new(
            bits.Single(view.Gain),
            bits.Fixed(view.DelaySamples, 1.0 / 4096, 19),
            bits.Fixed(Math.IEEERemainder(view.MiddleRadians, Math.Tau), 1.0 / 4096, 15),
            bits.Fixed(view.RadiansPerSymbol, 1.0 / (1 << 17), 19),
            tolerance,
            ShapeCodec.Transfer(ref bits, shape, view.Coefficients, 0.07f * tolerance));
        if (bits.Flag(wander.ContainsAnyExcept(0f)))
        {
            foreach (ref float radians in wander)
            {
                radians = ShapeCodec.TransferRounded(ref bits, radians, 0.35f * tolerance);
            }
        }

        return view;
    }

    /// <summary>Tolerance is the noise's amplitude over the layer's, which sets the rounding steps.</summary>
    private readonly record struct Fields(float Gain, double DelaySamples, double MiddleRadians, double RadiansPerSymbol, float Tolerance, int Coefficients);
}
