using System.Numerics;

namespace Radio.Dsp.Cancellation;

/// <summary>
/// Learns the echo from the residuals that its filter leaves: weighted least squares with a long memory, solved rarely.
/// </summary>
internal sealed class AdaptiveEchoModel(CancellerTuning tuning)
{
    private const double MemorySamples = 8e6;
    private const int LeastSamplesPerSolve = 256;
    private const int MostSamplesPerSolve = 1 << 19;
    private const int MostSkippedBlocks = 3;

    /// <summary>A solve is due when the information has grown by this share.</summary>
    private const double GrowthPerSolve = 0.2;

    /// <summary>
    /// The weight follows the residual power only in steps of this ratio, because each change costs time.
    /// </summary>
    private const double WeightStep = 1.5;

    /// <summary>
    /// Phase noise leaves an error that follows the echo and lasts hundreds of samples. Counting this share of the echo
    /// as noise keeps it from passing for a change in quiet moments.
    /// </summary>
    private const double JitterShare = 1e-3;

    // Single precision leaves about this share of the echo, which keeps a noiseless segment's weight finite.
    private const double RoundingShare = 1e-9;

    // After a change the past keeps a quarter of the weight that its error deserves, since a change may go on, and
    // never more than half of what it had.
    private const double TrustAfterChange = 0.25;
    private const double MostKeptAfterChange = 0.5;

    private static readonly EchoModelSize Size = new((int)EchoBranch.Fifth + 1, Reach: 5);

    private readonly EchoCorrelator _correlator = new(Size.Branches);
    private readonly NormalEquations _equations = new(Size.Branches);
    private readonly EchoSolver _solver = new(Size);
    private readonly GainTracker _gain = new(tuning.GainStepScore);
    private readonly LeakTracker? _leak = tuning.ModelsLeak ? new() : null;
    private readonly ChangeDetector _changes = new();
    private readonly Complex[] _coefficients = new Complex[Size.Branches * EchoFilter.Taps];

    /// <summary>Each segment's residual power on the model's scale; zero where it is not to be used.</summary>
    private readonly (double Plain, double WithJitter)[] _noises = new (double, double)[EchoFilter.MostSegments];

    private int _gainSteps;
    private double _weight;
    private double _modelPower;

    /// <summary>Its output, times <see cref="Gain"/>, is the echo.</summary>
    public EchoFilter Filter { get; } = new(Size.Branches);

    public Complex Gain => _gain.Gain;

    public bool Solved => _modelPower > 0;

    /// <summary>The echo's power for a transmission of unit power.</summary>
    public double EchoPower => _modelPower * Gain.Magnitude * Gain.Magnitude;

    public void Reset()
    {
        _correlator.Clear();
        _equations.Clear();
        Array.Clear(_coefficients);
        Filter.SetCoefficients(_coefficients);
        _leak?.Reset(Filter);
        _modelPower = 0;
        Resume(1);
    }

    /// <summary>Keeps the shape, but takes a new gain.</summary>
    public void Resume(Complex newGain)
    {
        _gain.Reset(newGain);
        _changes.Reset();
    }

    /// <summary>
    /// Learns from the filter's last block, leaving out the segments that are not <paramref name="usable"/>.
    /// </summary>
    public void Learn(Cells modelled, Cells residual, ReadOnlySpan<bool> usable)
    {
        Complex gainUsed = Gain;
        double gainPower = gainUsed.Magnitude * gainUsed.Magnitude;
        Complex gainCorrelation = 0;
        double gainInformation = 0;
        for (int segment = 0; segment < Filter.Segments; segment++)
        {
            Cells model = EchoFilter.Part(modelled, segment), left = EchoFilter.Part(residual, segment);
            double modelEnergy = Planes.Energy(model);
            double noise = (Planes.Energy(left) / left.Length) + (RoundingShare * EchoPower);
            _noises[segment] = default;
            if (usable[segment] && noise > 1e-30)
            {
                double withJitter = noise + (JitterShare * gainPower * modelEnergy / left.Length);
                _noises[segment] = (noise / gainPower, withJitter / gainPower);
                gainCorrelation += Planes.Inner(model, left) / withJitter;
                gainInformation += modelEnergy / withJitter;
            }
        }

        // A block that straddles a gain step or a dropped burst would spoil a shape that is still right.
        _gainSteps = _gain.Update(gainCorrelation, gainInformation) ? _gainSteps + 1 : 0;
        if (_gainSteps is > 0 and <= MostSkippedBlocks)
        {
            return;
        }

        Gather(residual, gainUsed);
        LearnLeak(residual, gainUsed);
        bool hasGrown = _correlator.Information > GrowthPerSolve * _equations.Information;
        if (_correlator.Samples >= MostSamplesPerSolve || (_correlator.Samples >= LeastSamplesPerSolve && hasGrown))
        {
            Solve();
        }
    }

    // One unknown needs few samples, so the quietest segment of each block is enough.
    private void LearnLeak(Cells residual, Complex gainUsed)
    {
        int quietest = -1;
        double leastNoise = double.PositiveInfinity;
        for (int segment = 0; segment < residual.Length / EchoFilter.SegmentSamples; segment++)
        {
            if (_noises[segment].WithJitter is > 0 and var noise && noise < leastNoise)
            {
                quietest = segment;
                leastNoise = noise;
            }
        }

        if (quietest >= 0 && Solved)
        {
            _leak?.Learn(Filter, quietest, EchoFilter.Part(residual, quietest), gainUsed, leastNoise);
        }
    }

    private void Gather(Cells residual, Complex gainUsed)
    {
        double information = 0, variance = 0;
        for (int segment = 0; segment < Filter.Segments; segment++)
        {
            (double noise, double withJitter) = _noises[segment];
            if (noise > 0)
            {
                // A short last segment says little about its noise, so it may lower the weight but not raise it.
                Cells left = EchoFilter.Part(residual, segment);
                bool reliable = left.Length == EchoFilter.SegmentSamples || segment == 0;
                if (_weight * noise > WeightStep || (reliable && _weight * noise < 1 / WeightStep))
                {
                    _weight = 1 / noise;
                }

                double added = _correlator.Add(Filter, segment, left, 1 / gainUsed, _weight);
                information += added;
                variance += added * _weight * withJitter;
            }
        }

        if (!Solved || !(variance > 0))
        {
            return;
        }

        if (_changes.Update(_correlator.TakeGradient(), information, variance, _equations.Information) is double error)
        {
            // Leave the past no more weight than a fit with an error of that size would deserve.
            _correlator.MoveInto(_equations, _coefficients);
            double deserved = TrustAfterChange * EchoFilter.Taps / (error * _equations.Information);
            _equations.Discount(Math.Min(MostKeptAfterChange, deserved));
            _changes.Reset();
        }
    }

    private void Solve()
    {
        _equations.Discount(Math.Exp(-_correlator.Samples / MemorySamples));
        _correlator.MoveInto(_equations, _coefficients);
        if (!_solver.TrySolve(_equations, Size, _coefficients))
        {
            Reset();
            return;
        }

        Filter.SetCoefficients(_coefficients);
        _modelPower = _equations.EchoEnergy(_coefficients) / _equations.Information;
        _changes.Reset();
    }
}
