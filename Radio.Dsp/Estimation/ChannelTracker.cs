using System.Numerics;
using System.Runtime.CompilerServices;
using Radio.Dsp.Ofdm;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Dsp.Estimation;

/// <summary>
/// Estimates a channel from one training symbol a frame. Delay and phase are fitted afresh each time, as clocks
/// move them; the shape that remains is smoothed across subcarriers and averaged across frames while it holds still.
/// </summary>
internal sealed class ChannelTracker
{
    private const double RadiansPerSample = -Math.Tau / FftSize;
    private const double LargestDelaySamples = 40;
    private const double LargestCentroidSamples = 2.5;
    private const float SmallestUpdateGain = 1f / 32;

    // Distortion of the training symbol is the same in every frame, so some of the noise may never average out.
    private const float PersistentShare = 0.3f;

    private readonly ToneFit _fit = new();
    private readonly Cells _inverseTraining = new(UsedSubcarriers);
    private readonly Cells _raw = new(UsedSubcarriers);
    private readonly Cells _aligned = new(UsedSubcarriers);
    private readonly Cells _scratch = new(UsedSubcarriers);
    private readonly Complex32[] _latest = new Complex32[DelayBasis.Size];
    private readonly Complex32[] _average = new Complex32[DelayBasis.Size];
    private readonly Complex32[] _bySubcarrier = new Complex32[UsedSubcarriers + 1];
    private float _errorPerCoefficient;
    private int _order;

    /// <param name="training">The training symbol: power 2 on the even, or on the odd, subcarriers.</param>
    public ChannelTracker(Cells training)
    {
        Basis = training[Subcarriers.ColumnOf(2)].Power > 0 ? DelayBasis.Even : DelayBasis.Odd;
        CellMath.Invert(training, _inverseTraining);
    }

    public DelayBasis Basis { get; }

    /// <summary>This frame's channel: <see cref="Shape"/> with the delay and the phase.</summary>
    public Cells Response { get; } = new(UsedSubcarriers);

    /// <summary>The channel without this frame's delay and phase.</summary>
    public Cells Shape { get; } = new(UsedSubcarriers);

    /// <summary><see cref="Shape"/> in the <see cref="DelayBasis"/>.</summary>
    public ReadOnlySpan<Complex32> Coefficients => _average.AsSpan(0, _order);

    public double DelaySamples { get; private set; }

    public double PhaseRadians { get; private set; }

    /// <summary>The mean power of <see cref="Shape"/>.</summary>
    public float Power { get; private set; }

    /// <summary>The noise per cell in the last training symbol: what no short echo explains.</summary>
    public float TrainingNoise { get; private set; }

    public void Forget() => _order = 0;

    /// <summary>Lets the next training replace the average, which it is still aligned to.</summary>
    public void DistrustAverage() => _errorPerCoefficient = float.MaxValue / 4;

    /// <summary>
    /// For a frame whose training was not heard: the last shape, at the delay that the clocks aim for.
    /// </summary>
    public void Coast()
    {
        DelaySamples = 0;
        PhaseRadians = 0;
        Shape.CopyTo(Response);
    }

    public void Train(Cells receivedRow)
    {
        CellMath.Multiply(receivedRow, _inverseTraining, _raw);
        AlignToShape();
        Average();

        // Fading can walk the reference away from the echoes, and the FFT window with it.
        double centroid = CentroidSamples();
        if (Math.Abs(centroid) > LargestCentroidSamples)
        {
            DelaySamples += centroid;
            Forget();
            Average();
        }

        Subcarriers.DelayRamp(DelaySamples, Complex.FromPolarCoordinates(1, PhaseRadians), _scratch);
        CellMath.Multiply(Shape, _scratch, Response);
    }

    [MethodImpl(Hot.Kernel)]
    private void AlignToShape()
    {
        for (int column = 0; column < UsedSubcarriers; column++)
        {
            _bySubcarrier[Subcarriers.At(column) + Subcarriers.PerSide] = _order == 0
                ? _raw[column]
                : _raw[column] * Shape[column].Conjugate;
        }

        (double slope, PhaseRadians) =
            _fit.Fit(_bySubcarrier, Subcarriers.PerSide, -RadiansPerSample * LargestDelaySamples);
        DelaySamples = slope / RadiansPerSample;
    }

    [MethodImpl(Hot.Kernel)]
    private void Average()
    {
        Subcarriers.DelayRamp(-DelaySamples, Complex.FromPolarCoordinates(1, -PhaseRadians), _scratch);
        CellMath.Multiply(_raw, _scratch, _aligned);
        Basis.Project(_aligned, _latest);

        // Half the cells are trained, at power 2, and the basis takes up 48 of their 104 dimensions.
        Basis.Expand(_latest, _scratch);
        float unexplained = 0;
        for (int column = 0; column < UsedSubcarriers; column++)
        {
            unexplained += _inverseTraining[column].Power > 0 ? (_aligned[column] - _scratch[column]).Power : 0;
        }

        TrainingNoise = 2 * unexplained / ((UsedSubcarriers / 2) - DelayBasis.Size);
        float noise = (TrainingNoise / UsedSubcarriers) + 1e-30f;
        float gain = _order == 0 ? 1 : UpdateGain(noise);
        _errorPerCoefficient = gain * noise;
        for (int index = 0; index < _average.Length; index++)
        {
            _average[index] = gain == 1
                ? _latest[index]
                : _average[index] + ((_latest[index] - _average[index]) * gain);
        }

        _order = BestOrder(Math.Max(_errorPerCoefficient, PersistentShare * noise));
        Basis.Expand(Coefficients, Shape);
        Power = CellMath.MeanPower(Shape);
    }

    /// <summary>A scalar Kalman gain, in which a change beyond four deviations counts as the channel's own.</summary>
    private float UpdateGain(float noise)
    {
        int count = Math.Max(_order, 12);
        float change = 0;
        for (int index = 0; index < count; index++)
        {
            change += (_latest[index] - _average[index]).Power / count;
        }

        float expected = noise + _errorPerCoefficient;
        float error = change > expected * (1.4f + (4 / MathF.Sqrt(count))) ? change - noise : _errorPerCoefficient;
        return float.IsFinite(change) ? Math.Max(error / (error + noise), SmallestUpdateGain) : 1;
    }

    /// <summary>
    /// Akaike's rule, a little stricter: a coefficient is kept where it brings more signal than error.
    /// </summary>
    private int BestOrder(float errorPerCoefficient)
    {
        int order = 1;
        float score = 0, best = 0;
        for (int index = 1; index < _average.Length; index++)
        {
            score += _average[index].Power - (2.5f * errorPerCoefficient);
            if (score > best)
            {
                (order, best) = (index + 1, score);
            }
        }

        return order;
    }

    private double CentroidSamples()
    {
        const int Pairs = UsedSubcarriers - ComplexLanes.Count;
        Complex32 turnPerSubcarrier = CellMath.Correlate(Shape.Slice(1, Pairs), Shape.Slice(0, Pairs));
        return turnPerSubcarrier.Wide.Phase / RadiansPerSample;
    }
}
