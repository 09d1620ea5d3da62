using System.Numerics;

namespace Radio.Dsp.Cancellation;

/// <summary>
/// Learns the carrier c that the transmitter leaks. By itself it is only DC, but the amplifier sees x + c, so its
/// cubic term gains 2c·|x|² + conj(c)·x². These are one unknown, which is learnt by recursive least squares.
/// </summary>
internal sealed class LeakTracker
{
    // An estimate counts only as far as its power exceeds this many of its variances. Without a leak it is then zero
    // 99% of the time, and adds no error of its own.
    private const double Significance = 5;

    // A leak changes with temperature, over many seconds.
    private const double Keep = 1 - (1.0 / 2048);

    private readonly Cells _envelopeEcho = new(EchoFilter.SegmentSamples);
    private readonly Cells _squareEcho = new(EchoFilter.SegmentSamples);
    private double _information;
    private Complex _projection;

    public void Reset(EchoFilter filter)
    {
        _information = 0;
        _projection = 0;
        filter.Leak = default;
    }

    /// <summary>Learns from one whole segment of the filter's last block.</summary>
    /// <param name="filter">Whose leak it corrects.</param>
    /// <param name="segment">Which segment.</param>
    /// <param name="residual">What the filter left of it.</param>
    /// <param name="gain">The factor between the filter's output and the echo.</param>
    /// <param name="noise">The residual's power, on the filter's scale.</param>
    public void Learn(EchoFilter filter, int segment, Cells residual, Complex gain, double noise)
    {
        filter.LeakEchoes(segment, _envelopeEcho, _squareEcho);

        // The envelope's mean cannot be told from an error in the receiver's DC, so it is left out.
        Complex mean = Planes.Sum(_envelopeEcho) / residual.Length;
        Complex byEnvelope = Planes.Inner(_envelopeEcho, residual) - (Complex.Conjugate(mean) * Planes.Sum(residual));
        double envelopeEnergy = Planes.Energy(_envelopeEcho) - (residual.Length * mean.Magnitude * mean.Magnitude);
        Complex bySquare = Planes.Inner(_squareEcho, residual);

        double information = (envelopeEnergy + Planes.Energy(_squareEcho)) / noise;
        Complex gradient = ((byEnvelope / gain) + Complex.Conjugate(bySquare / gain)) / noise;
        _information = (Keep * _information) + information;
        _projection = (Keep * _projection) + gradient + (information * filter.Leak.Wide);

        double score = _projection.Magnitude * _projection.Magnitude / _information;
        bool significant = score > Significance;
        filter.Leak = significant ? Complex32.From(_projection / _information * (1 - (Significance / score))) : default;
    }
}
