using System.Numerics;
using System.Runtime.CompilerServices;
using static Radio.Dsp.Cancellation.EchoFilter;

namespace Radio.Dsp.Cancellation;

/// <summary>Which coefficients a fit may use. The linear branch always has all of its taps.</summary>
/// <param name="Branches">How many of <see cref="EchoBranch"/>, from the first.</param>
/// <param name="Reach">Each further branch has free taps this far either side of the main path.</param>
internal readonly record struct EchoModelSize(int Branches, int Reach);

/// <summary>
/// Finds the echo's coefficients by least squares, shrinking the terms that the samples do not support.
/// </summary>
/// <remarks>
/// Every unknown adds noise/samples to the residual, and a far signal counts as noise, so unknowns are dear. Distortion
/// made in the transmitter passes through the same channel as the signal: each further branch therefore gets one term
/// shaped like the linear response, and its free taps only make up the difference. Groups of terms have a Gaussian
/// prior whose variance is re-estimated from the data (MacKay's evidence rule), which fades out the useless ones.
/// </remarks>
internal sealed class EchoSolver
{
    private const int Passes = 4;

    /// <summary>A linear tap shares its prior with this many neighbours on each side.</summary>
    private const int Neighbours = 1;

    /// <summary>
    /// The noise is counted this many times over: a far signal crowds into the band, and a doubtful term is better left
    /// out.
    /// </summary>
    private const double Caution = 2;

    /// <summary>
    /// Covers the rounding of the Gram matrix where the signal has no energy, relative to its diagonal.
    /// </summary>
    private const double LeastLoading = 3e-7;

    /// <summary>The residual is a difference of large sums. Below this share of them it is only rounding.</summary>
    private const double LeastResidualShare = 1e-10;

    /// <summary>A useless term is shrunk by no more than this, so that it can come back.</summary>
    private const double MostShrinkage = 1e6;

    private readonly int _capacity;
    private readonly Cholesky _cholesky;
    private readonly Term[] _terms;
    private readonly Complex[] _gram, _projection, _solution, _column;
    private readonly double[] _precision, _diagonal, _support;
    private readonly Complex[] _response = new Complex[Taps], _mirroredResponse = new Complex[Taps], _unit = [1];
    private int _count;

    public EchoSolver(EchoModelSize largest)
    {
        _capacity = Taps + 1 + ((largest.Branches - 1) * ((2 * largest.Reach) + 2));
        _cholesky = new(_capacity);
        _terms = new Term[_capacity];
        _gram = new Complex[_capacity * _capacity];
        _projection = new Complex[_capacity];
        _solution = new Complex[_capacity];
        _precision = new double[_capacity];
        _diagonal = new double[_capacity];
        _support = new double[_capacity];
        _column = new Complex[largest.Branches * Taps];
    }

    /// <summary>False, leaving <paramref name="coefficients"/> alone, if the equations have no solution.</summary>
    public bool TrySolve(NormalEquations equations, EchoModelSize model, Span<Complex> coefficients)
    {
        _count = 0;
        for (int k = 0; k < Taps; k++)
        {
            AddTerm(equations, new(k, _unit, Math.Max(0, k - Neighbours), Math.Min(Taps, k + Neighbours + 1)));
        }

        if (!TryFit(passes: 2, equations))
        {
            return false;
        }

        AddDistortionTerms(equations, model);
        if (!TryFit(Passes, equations))
        {
            return false;
        }

        coefficients.Clear();
        for (int t = 0; t < _count; t++)
        {
            for (int k = 0; k < _terms[t].Shape.Length; k++)
            {
                coefficients[_terms[t].First + k] += _solution[t] * _terms[t].Shape[k];
            }
        }

        return true;
    }

    private void AddDistortionTerms(NormalEquations equations, EchoModelSize model)
    {
        for (int k = 0; k < Taps; k++)
        {
            _response[k] = _solution[k];
            _mirroredResponse[k] = Complex.Conjugate(_solution[k]);
        }

        for (int b = 1; b < model.Branches; b++)
        {
            AddTerm(equations, new(b * Taps, _response, _count, _count + 1));
            if ((EchoBranch)b == EchoBranch.Image)
            {
                // The receiver's IQ imbalance comes after the channel, and so mirrors it too.
                AddTerm(equations, new(b * Taps, _mirroredResponse, _count, _count + 1));
            }

            int groupFirst = _count, groupEnd = _count + (2 * model.Reach) + 1;
            for (int k = MainTap - model.Reach; k <= MainTap + model.Reach; k++)
            {
                AddTerm(equations, new((b * Taps) + k, _unit, groupFirst, groupEnd));
            }
        }
    }

    /// <summary>Extends the reduced equations TᴴGT and Tᴴp by one column of T.</summary>
    [MethodImpl(Hot.Kernel)]
    private void AddTerm(NormalEquations equations, Term term)
    {
        _terms[_count] = term;
        for (int row = 0; row < ((term.First / Taps) + 1) * Taps; row++)
        {
            _column[row] = term.Shape == _unit
                ? Complex.Conjugate(equations.Gram[(term.First * equations.Size) + row])
                : equations.RowTimes(row, term.First, term.Shape);
        }

        for (int t = 0; t <= _count; t++)
        {
            _gram[(_count * _capacity) + t] = Complex.Conjugate(_terms[t].Project(_column));
        }

        _projection[_count] = term.Project(equations.Projection);
        _precision[_count++] = 0;
    }

    private bool TryFit(int passes, NormalEquations equations)
    {
        for (int pass = 0; pass < passes; pass++)
        {
            if (pass > 0)
            {
                UpdatePriors(equations);
            }

            if (!TryFactor())
            {
                return false;
            }

            _cholesky.Solve(_projection, _solution);
        }

        return true;
    }

    private double Energy(int term) => _gram[term * (_capacity + 1)].Real;

    private bool TryFactor()
    {
        for (double loading = LeastLoading; loading < 1; loading *= 30)
        {
            for (int t = 0; t < _count; t++)
            {
                double leastEnergy = _terms[t].Shape == _unit ? Energy(MainTap) : 1e-100;
                _diagonal[t] = _precision[t] + (loading * Math.Max(Energy(t), leastEnergy));
            }

            if (_cholesky.TryFactor(_gram, _diagonal.AsSpan(0, _count)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// A group's variance is Σ|θ|² / Σ support, where a term's support is the share of it that the data decide.
    /// </summary>
    private void UpdatePriors(NormalEquations equations)
    {
        double residual = equations.Energy, unknowns = 0;
        for (int t = 0; t < _count; t++)
        {
            _support[t] = Math.Clamp(1 - (_diagonal[t] * _cholesky.InverseDiagonal(t)), 1e-9, 1);
            unknowns += _support[t];
            residual -= (Complex.Conjugate(_solution[t]) * (_projection[t] + (_diagonal[t] * _solution[t]))).Real;
        }

        double degreesOfFreedom = Math.Max(equations.Samples - unknowns, equations.Samples / 4);
        double noise = Math.Max(residual, LeastResidualShare * equations.Energy) / degreesOfFreedom;
        for (int t = 0; t < _count; t++)
        {
            double power = 0, supported = 0;
            for (int member = _terms[t].GroupFirst; member < _terms[t].GroupEnd; member++)
            {
                power += (_solution[member] * Complex.Conjugate(_solution[member])).Real;
                supported += _support[member];
            }

            double precision = Caution * noise * supported / Math.Max(power, 1e-200);
            _precision[t] = Math.Min(precision, MostShrinkage * Energy(t));
        }
    }

    /// <summary>
    /// One unknown, which scales <paramref name="Shape"/> laid over the coefficients from <paramref name="First"/>. Its
    /// prior comes from the terms of its group.
    /// </summary>
    private readonly record struct Term(int First, Complex[] Shape, int GroupFirst, int GroupEnd)
    {
        [MethodImpl(Hot.Kernel)]
        public Complex Project(Complex[] values)
        {
            Complex sum = 0;
            for (int k = 0; k < Shape.Length; k++)
            {
                sum += Complex.Conjugate(Shape[k]) * values[First + k];
            }

            return sum;
        }
    }
}
