using System.Numerics;

namespace Radio.Dsp.Cancellation;

/// <summary>Learns the echo from the residuals that its filter leaves: weighted least squares with a long memory, solved rarely.</summary>
internal sealed class AdaptiveEchoModel
{
    private const double MemorySamples = 8e6;
    private const int LeastSamplesPerSolve = 256;
    private const int MostSamplesPerSolve = 1 << 17;
    private const int MostSkippedBlocks = 3;

    /// <summary>A solve is due when the information has grown by this share.</summary>
    private const double GrowthPerSolve = 0.3;

    /// <summary>The weight follows the residual power only in steps of this ratio, because each change costs time.</summary>
    private const double WeightStep = 1.5;

    /// <summary>
    /// Phase noise leaves an error that follows the echo and lasts hundreds of samples. Counting this share of the echo
    /// as noise keeps it from passing for a change in quiet moments.
    /// </summary>
    private const double JitterShare = 1e-3;

    private static readonly EchoModelSize Size = new((int)EchoBranch.Fifth + 1, Reach: 5);

    private readonly EchoCorrelator correlator = new(Size.Branches);
    private readonly NormalEquations equations = new(Size.Branches);
    private readonly EchoSolver solver = new(Size);
    private readonly GainTracker gain = new();
    private readonly ChangeDetector changes = new();
    private readonly Complex[] coefficients = new Complex[Size.Branches * EchoFilter.Taps];

    /// <summary>Each segment's residual power on the model's scale; zero where it is not to be used.</summary>
    private readonly (double Plain, double WithJitter)[] noises = new (double, double)[EchoFilter.MostSegments];

    private int gainSteps;
    private double weight;
    private double modelPower;

    /// <summary>Its output, times <see cref="Gain"/>, is the echo.</summary>
    public EchoFilter Filter { get; } = new(Size.Branches);

    public Complex Gain => gain.Gain;

    public bool Solved => modelPower > 0;

    /// <summary>The echo's power for a transmission of unit power.</summary>
    public double EchoPower => modelPower * Gain.Magnitude * Gain.Magnitude;

    public void Reset()
    {
        correlator.Clear();
        equations.Clear();
        Array.Clear(coefficients);
        Filter.SetCoefficients(coefficients);
        modelPower = 0;
        Resume(1);
    }

    /// <summary>Keeps the shape, but takes a new gain.</summary>
    public void Resume(Complex newGain)
    {
        gain.Reset(newGain);
        changes.Reset();
    }

    /// <summary>Learns from the filter's last block, leaving out the segments that are not <paramref name="usable"/>.</summary>
    public void Learn(Cells modelled, Cells residual, ReadOnlySpan<bool> usable)
    {
        Complex gainUsed = Gain, gainCorrelation = 0;
        double gainPower = gainUsed.Magnitude * gainUsed.Magnitude, gainInformation = 0;
        for (int segment = 0; segment < Filter.Segments; segment++)
        {
            Cells model = EchoFilter.Part(modelled, segment), left = EchoFilter.Part(residual, segment);
            double modelEnergy = Planes.Energy(model), noise = (Planes.Energy(left) / left.Length) + (1e-9 * EchoPower);
            noises[segment] = default;
            if (usable[segment] && noise > 1e-30)
            {
                double withJitter = noise + (JitterShare * gainPower * modelEnergy / left.Length);
                noises[segment] = (noise / gainPower, withJitter / gainPower);
                gainCorrelation += Planes.Inner(model, left) / withJitter;
                gainInformation += modelEnergy / withJitter;
            }
        }

        // A block that straddles a gain step or a dropped burst would spoil a shape that is still right.
        gainSteps = gain.Update(gainCorrelation, gainInformation) ? gainSteps + 1 : 0;
        if (gainSteps is > 0 and <= MostSkippedBlocks)
        {
            return;
        }

        Gather(residual, gainUsed);
        if (correlator.Samples >= MostSamplesPerSolve
            || (correlator.Samples >= LeastSamplesPerSolve && correlator.Information > GrowthPerSolve * equations.Information))
        {
            Solve();
        }
    }

    private void Gather(Cells residual, Complex gainUsed)
    {
        double information = 0, variance = 0;
        for (int segment = 0; segment < Filter.Segments; segment++)
        {
            (double noise, double withJitter) = noises[segment];
            if (noise > 0)
            {
                // A short last segment says little about its noise, so it may lower the weight but not raise it.
                Cells left = EchoFilter.Part(residual, segment);
                bool reliable = left.Length == EchoFilter.SegmentSamples || segment == 0;
                if (weight * noise > WeightStep || (reliable && weight * noise < 1 / WeightStep))
                {
                    weight = 1 / noise;
                }

                double added = correlator.Add(Filter, segment, left, 1 / gainUsed, weight);
                information += added;
                variance += added * weight * withJitter;
            }
        }

        if (Solved && variance > 0 && changes.Update(correlator.TakeGradient(), information, variance, equations.Information) is double error)
        {
            // Leave the past no more weight than a fit with an error of that size would deserve.
            correlator.MoveInto(equations, coefficients);
            equations.Discount(Math.Min(0.5, 0.25 * EchoFilter.Taps / (error * equations.Information)));
            changes.Reset();
        }
    }

    private void Solve()
    {
        equations.Discount(Math.Exp(-correlator.Samples / MemorySamples));
        correlator.MoveInto(equations, coefficients);
        if (!solver.TrySolve(equations, Size, coefficients))
        {
            Reset();
            return;
        }

        Filter.SetCoefficients(coefficients);
        modelPower = equations.EchoEnergy(coefficients) / equations.Information;
        changes.Reset();
    }
}
