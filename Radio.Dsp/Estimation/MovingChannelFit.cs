using System.Numerics;
using System.Runtime.CompilerServices;
using Radio.Dsp.Ofdm;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Dsp.Estimation;

/// <summary>
/// Follows a channel through a frame, in size and shape, from pilots that hop across the band. It fits a line to the
/// phase, then smooth motion (<see cref="MotionSolver"/>), then each symbol's phase, and looks away from bursts.
/// </summary>
internal sealed class MovingChannelFit : IPilotFit
{
    // A quarter of a subcarrier, so that a jump of the carrier is measured although it spoils its frame.
    private const double LargestRadiansPerSymbol = 1.7;

    // Fading seldom lifts a symbol this far over the frame's median power. A burst that does must not steer the line.
    private const float LargestPowerOverMedian = 16;

    // The mean turn over this many symbols gives the Doppler spectrum's centre. It replaces the spectrum's peak where
    // the two part by more radians over the frame than noise explains, as they do when the channel passes a null.
    private const int CentreLagSymbols = 6;
    private const double PeakToCentreRadians = 1.2;

    // Shapes beyond the training's order that may move, for echoes that were in a fade while it was sent.
    private const int SpareShapes = 4;
    private const double OrderDecayPerFrame = 0.05;

    // The first pass finds strong bursts, and the second those that they hid.
    private const int MostPasses = 3;

    // Wander that adds less than this share to the pilots' noise does not mislead the fit.
    private const float NotableWanderOverNoise = 0.15f;

    private readonly ChannelTracker _tracker;
    private readonly int _symbols;
    private readonly int _lanes;
    private readonly int[] _columns;
    private readonly int[] _places;
    private readonly MotionSolver _solver;
    private readonly WanderSmoother _smoother;
    private readonly ToneFit _line = new();
    private readonly Cells _ramp = new(UsedSubcarriers);
    private readonly Complex32[] _aligned;
    private readonly Complex32[] _sums;
    private readonly float[] _columnWeights;
    private readonly float[] _symbolWeights;
    private readonly float[] _symbolPowers;
    private readonly float[] _symbolEnergies;
    private readonly float[] _wander;
    private readonly float[] _residuals;
    private readonly Complex32[] _coefficients = new Complex32[TimeBasis.Terms * DelayBasis.Size];
    private readonly int[] _orders = new int[TimeBasis.Terms];
    private double _recentOrder;

    /// <param name="tracker">The training's estimate.</param>
    /// <param name="symbols">The data symbols.</param>
    /// <param name="columns">Each pilot's column, symbol by symbol.</param>
    public MovingChannelFit(ChannelTracker tracker, int symbols, int[] columns)
    {
        TimeBasis time = TimeBasis.For(symbols);
        _tracker = tracker;
        _symbols = symbols;
        _columns = columns;
        _lanes = columns.Length / symbols;
        _places =
            [.. Enumerable.Range(0, columns.Length).Select(pilot => (pilot % _lanes * time.Stride) + (pilot / _lanes))];
        _solver = new MotionSolver(_lanes, time);
        _smoother = new WanderSmoother(symbols);
        _aligned = new Complex32[columns.Length];
        _sums = new Complex32[symbols];
        _columnWeights = new float[columns.Length];
        _symbolWeights = new float[symbols];
        _symbolPowers = new float[symbols];
        _symbolEnergies = new float[symbols];
        _wander = new float[symbols];
        _residuals = new float[columns.Length];

        // Shape 0 is the trained channel itself, which makes flat fading one shape on any echoes.
        for (int shape = 1; shape < MotionSolver.MostShapes; shape++)
        {
            Sample(tracker.Basis.Shape(shape), 1, _solver.Shape(shape));
        }
    }

    public double MiddleRadians { get; private set; }

    public double RadiansPerSymbol { get; private set; }

    public ReadOnlySpan<float> WanderRadians => _wander;

    public double UntrackedVariance => _smoother.UntrackedVariance;

    public float Noise { get; private set; }

    public float Power { get; private set; }

    public ReadOnlySpan<float> Residuals => _residuals;

    private float TrainedAmplitude => MathF.Sqrt(_tracker.Power + 1e-30f);

    public ReadOnlySpan<Complex32> Coefficients(int term) =>
        _coefficients.AsSpan(term * DelayBasis.Size, _orders[term]);

    public void Forget()
    {
        _smoother.Forget();
        _solver.Forget();
    }

    public void Fit(ReadOnlySpan<Complex32> pilots, ReadOnlySpan<float> columnNoise, CellChannel channel)
    {
        Align(pilots, columnNoise);
        FitLine();

        _recentOrder = Math.Max(_tracker.Coefficients.Length, _recentOrder - OrderDecayPerFrame);
        int shapes = Math.Min((int)_recentOrder + SpareShapes, MotionSolver.MostShapes);
        _solver.BeginFrame();
        for (int pass = 0; pass == 0 || (WeighBursts() && pass < MostPasses); pass++)
        {
            Solve(shapes);
            MeasureSymbols();
        }

        if (SmoothWander() > NotableWanderOverNoise)
        {
            SolveWithoutWander(shapes);
        }

        _solver.EndFrame();
        Build(shapes, channel);
    }

    /// <summary>How many coefficients there are up to the last that is not zero.</summary>
    private static int OrderOf(ReadOnlySpan<Complex32> coefficients)
    {
        int order = coefficients.Length;
        while (order > 0 && coefficients[order - 1] == default)
        {
            order--;
        }

        return order;
    }

    private void Sample(Cells row, float gain, Cells destination)
    {
        for (int pilot = 0; pilot < _columns.Length; pilot++)
        {
            destination[_places[pilot]] = row[_columns[pilot]] * gain;
        }
    }

    /// <summary>Takes the training's delay and phase out of the pilots, and gives them their first weights.</summary>
    [MethodImpl(Hot.Kernel)]
    private void Align(ReadOnlySpan<Complex32> pilots, ReadOnlySpan<float> columnNoise)
    {
        Subcarriers.DelayRamp(_tracker.DelaySamples, Complex.FromPolarCoordinates(1, _tracker.PhaseRadians), _ramp);
        Array.Clear(_symbolPowers);
        for (int symbol = 0, pilot = 0; symbol < _symbols; symbol++)
        {
            for (int lane = 0; lane < _lanes; lane++, pilot++)
            {
                _aligned[pilot] = pilots[pilot] * _ramp[_columns[pilot]].Conjugate;
                _columnWeights[pilot] = 1 / columnNoise[_columns[pilot]];
                _symbolPowers[symbol] += pilots[pilot].Power;
            }
        }

        float largest = (LargestPowerOverMedian * RecentValues.Quantile(_symbolPowers, 0.5)) + 1e-30f;
        for (int symbol = 0; symbol < _symbols; symbol++)
        {
            _symbolWeights[symbol] = _symbolPowers[symbol] > largest ? largest / _symbolPowers[symbol] : 1;
        }
    }

    /// <summary>Fits the line, and leaves the solver what the trained channel on that line does not explain.</summary>
    [MethodImpl(Hot.Kernel)]
    private void FitLine()
    {
        Cells trained = _tracker.Shape, error = _solver.Error;
        for (int symbol = 0, pilot = 0; symbol < _symbols; symbol++)
        {
            Complex32 sum = default;
            for (int lane = 0; lane < _lanes; lane++, pilot++)
            {
                sum += _aligned[pilot] * trained[_columns[pilot]].Conjugate * _columnWeights[pilot];
            }

            _sums[symbol] = sum * (_symbolWeights[symbol] / (_tracker.Power + 1e-30f));
        }

        double middle = (_symbols - 1) / 2.0;
        (RadiansPerSymbol, MiddleRadians) = _line.Fit(_sums, middle, LargestRadiansPerSymbol);
        double toCentre = SlopeToDopplerCentre();
        RadiansPerSymbol += Math.Abs(toCentre) * _symbols > PeakToCentreRadians ? toCentre : 0;

        Rotor rotor = new((RadiansPerSymbol * middle) - MiddleRadians, -RadiansPerSymbol);
        for (int symbol = 0, pilot = 0; symbol < _symbols; symbol++)
        {
            Complex32 back = rotor.Next();
            for (int lane = 0; lane < _lanes; lane++, pilot++)
            {
                _aligned[pilot] *= back;
                error[_places[pilot]] = _aligned[pilot] - trained[_columns[pilot]];
            }
        }

        Sample(trained, 1 / TrainedAmplitude, _solver.Shape(0));
    }

    private double SlopeToDopplerCentre()
    {
        Complex32 turn = default;
        for (int symbol = CentreLagSymbols; symbol < _symbols; symbol++)
        {
            turn += _sums[symbol] * _sums[symbol - CentreLagSymbols].Conjugate;
        }

        return (turn * Complex32.Phasor(-RadiansPerSymbol * CentreLagSymbols)).Wide.Phase / CentreLagSymbols;
    }

    [MethodImpl(Hot.Kernel)]
    private void Solve(int shapes)
    {
        for (int symbol = 0, pilot = 0; symbol < _symbols; symbol++)
        {
            for (int lane = 0; lane < _lanes; lane++, pilot++)
            {
                _solver.Weights[_places[pilot]] = _columnWeights[pilot] * _symbolWeights[symbol];
            }
        }

        _solver.Solve(shapes, _columns.Length);
    }

    /// <summary>
    /// Measures each symbol's phase against the fitted channel, and what is then left of its pilots. Phase noise turns
    /// a whole symbol, and would otherwise pass for a burst.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    private void MeasureSymbols()
    {
        // Each symbol's phase takes half a cell of its pilots, and each term kept takes a whole one.
        int count = _columns.Length;
        float unbias = count / Math.Max(count - (0.5f * _symbols) - _solver.TermsKept, count / 2f);
        Cells error = _solver.Error;
        Span<Complex32> errors = stackalloc Complex32[_lanes], fitted = stackalloc Complex32[_lanes];
        for (int symbol = 0, first = 0; symbol < _symbols; symbol++, first += _lanes)
        {
            float across = 0, energy = 1e-30f, left = 0;
            for (int lane = 0; lane < _lanes; lane++)
            {
                errors[lane] = error[_places[first + lane]];
                fitted[lane] = _aligned[first + lane] - errors[lane];
                across += (errors[lane] * fitted[lane].Conjugate).Im * _columnWeights[first + lane];
                energy += fitted[lane].Power * _columnWeights[first + lane];
            }

            Complex32 turn = new(0, across / energy);
            for (int lane = 0; lane < _lanes; lane++)
            {
                _residuals[first + lane] = (errors[lane] - (fitted[lane] * turn)).Power * unbias;
                left += _residuals[first + lane] * _columnWeights[first + lane];
            }

            _wander[symbol] = turn.Im;
            _symbolEnergies[symbol] = energy;
            _symbolPowers[symbol] = left / _lanes;
        }
    }

    /// <summary>Measures the floor, and weighs each symbol that a burst has hit by its own noise.</summary>
    /// <returns>Whether a weight has moved by more than a factor of 2.</returns>
    private bool WeighBursts()
    {
        float threshold = BurstFinder.Threshold(_symbolPowers, _lanes);
        Noise = BurstFinder.Floor(_symbolPowers, threshold);
        bool moved = false;
        for (int symbol = 0; symbol < _symbols; symbol++)
        {
            float weight = _symbolPowers[symbol] > threshold ? Noise / _symbolPowers[symbol] : 1;
            moved |= weight > 2 * _symbolWeights[symbol] || 2 * weight < _symbolWeights[symbol];
            _symbolWeights[symbol] = weight;
        }

        return moved;
    }

    /// <returns>The power that the wander adds to the pilots' error, over their noise.</returns>
    private float SmoothWander()
    {
        // The smoother takes every measurement to be equally good, so those in a fade or a burst are shrunk.
        float meanEnergy = Floats.Average(_symbolEnergies);
        for (int symbol = 0; symbol < _symbols; symbol++)
        {
            _wander[symbol] *= Math.Min(1, _symbolEnergies[symbol] * _symbolWeights[symbol] / meanEnergy);
        }

        _smoother.Smooth(_wander, (Noise / (2.0 * meanEnergy)) + 1e-12);
        return Floats.SumOfSquares(_wander) * meanEnergy / (_columns.Length * Noise);
    }

    /// <summary>
    /// Hopping pilots spread a symbol's phase over all shapes, so the first fit took some for motion.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    private void SolveWithoutWander(int shapes)
    {
        Cells trained = _tracker.Shape, error = _solver.Error;
        for (int symbol = 0, pilot = 0; symbol < _symbols; symbol++)
        {
            Complex32 back = Complex32.Phasor(-_wander[symbol]);
            for (int lane = 0; lane < _lanes; lane++, pilot++)
            {
                error[_places[pilot]] = (_aligned[pilot] * back) - trained[_columns[pilot]];
            }
        }

        _solver.BeginFrame();
        Solve(shapes);
    }

    private void Build(int shapes, CellChannel channel)
    {
        ReadOnlySpan<Complex32> trained = _tracker.Coefficients;
        channel.Terms = 1;
        for (int term = 0; term < TimeBasis.Terms; term++)
        {
            Span<Complex32> sum = _coefficients.AsSpan(term * DelayBasis.Size, DelayBasis.Size);
            sum.Clear();
            Complex32 ofTrained = (_solver[0, term] * (1 / TrainedAmplitude)) + new Complex32(term == 0 ? 1 : 0, 0);
            for (int index = 0; index < trained.Length; index++)
            {
                sum[index] = trained[index] * ofTrained;
            }

            for (int shape = 1; shape < shapes; shape++)
            {
                sum[shape] += _solver[shape, term];
            }

            _orders[term] = OrderOf(sum);
            channel.Terms = _orders[term] > 0 ? term + 1 : channel.Terms;
        }

        Power = 0;
        for (int term = 0; term < channel.Terms; term++)
        {
            _tracker.Basis.Expand(Coefficients(term), channel.Term(term));
            Power += CellMath.MeanPower(channel.Term(term));
        }

        channel.MultiplyBy(_ramp);
        channel.SetPhases(MiddleRadians, RadiansPerSymbol, _wander);
    }
}
