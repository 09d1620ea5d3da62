using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Radio.Dsp.ComplexLanes;

namespace Radio.Dsp.Estimation;

/// <summary>
/// Explains what is left of a frame's pilots as a sum of terms, each a shape across the band times a course in time.
/// Hopping pilots make the terms nearly orthogonal, so it fits one after another (Gauss-Seidel). A term is kept only
/// where it stands out from the noise now, or has done so lately, so a still channel gets none and no added noise.
/// </summary>
/// <param name="lanes">The pilots in a symbol. All vectors hold one run of symbols for each of them.</param>
/// <param name="time">The courses.</param>
internal sealed class MotionSolver(int lanes, TimeBasis time)
{
    /// <summary>
    /// Enough for moving echoes of up to about 16 samples, while the pilots still outnumber the terms.
    /// </summary>
    public const int MostShapes = 24;

    // A term's power over its noise is exponential with mean 1 when the term is absent. One frame passes the first
    // level once in 160,000 times, and a mean over the memory all but never passes the second.
    private const float InstantEvidence = 12, LastingEvidence = 2;
    private const float MemoryFrames = 16;

    // The sweeps end once one has removed less than this share of the residual.
    private const float LeastProgress = 0.03f;
    private const int MostSweeps = 8;

    private readonly int _length = lanes * time.Stride;
    private readonly Cells _shapes = new(MostShapes * lanes * time.Stride);
    private readonly Cells _sums = new(time.Stride);
    private readonly Cells _change = new(time.Stride);
    private readonly float[] _energies = new float[time.Stride];
    private readonly Complex32[] _coefficients = new Complex32[MostShapes * TimeBasis.Terms];
    private readonly float[] _evidence = new float[MostShapes * TimeBasis.Terms];
    private readonly float[] _meanEvidence = new float[MostShapes * TimeBasis.Terms];

    /// <summary>What is to be explained. Solving leaves the residual in it.</summary>
    public Cells Error { get; } = new(lanes * time.Stride);

    /// <summary>The floor over each pilot's noise; 0 beyond the last symbol.</summary>
    public float[] Weights { get; } = new float[lanes * time.Stride];

    public int TermsKept { get; private set; }

    public Complex32 this[int shape, int term] => _coefficients[(shape * TimeBasis.Terms) + term];

    /// <summary>A shape's value at each pilot, which the caller fills in.</summary>
    public Cells Shape(int shape) => _shapes.Slice(shape * _length, _length);

    public void Forget() => Array.Clear(_meanEvidence);

    public void BeginFrame()
    {
        Array.Clear(_coefficients);
        Array.Clear(_evidence);
        TermsKept = 0;
    }

    /// <summary>Goes on from the terms found so far, so it may be called again with other weights.</summary>
    public void Solve(int shapes, int pilots)
    {
        float residual = WeightedResidual();
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            float before = residual;
            for (int shape = 0; shape < shapes; shape++)
            {
                float noise = (residual / Math.Max(pilots - TermsKept, pilots / 2)) + 1e-30f;
                residual = FitShape(shape, noise) ? WeightedResidual() : residual;
            }

            if (!(residual < (1 - LeastProgress) * before))
            {
                return;
            }
        }
    }

    /// <summary>Remembers which terms this frame had.</summary>
    public void EndFrame()
    {
        for (int index = 0; index < _evidence.Length; index++)
        {
            // Limited, so that one spoilt frame does not make a term last.
            float evidence = _evidence[index] < InstantEvidence ? _evidence[index] : InstantEvidence;
            _meanEvidence[index] += (evidence - _meanEvidence[index]) / MemoryFrames;
        }
    }

    /// <returns>Whether any of the shape's terms changed.</returns>
    private bool FitShape(int shape, float noise)
    {
        Correlate(Shape(shape));
        _change.Clear();
        bool changed = false;
        for (int term = 0; term < TimeBasis.Terms; term++)
        {
            int index = (shape * TimeBasis.Terms) + term;
            (Complex32 sum, float energy) = Project(time[term]);
            Complex32 leastSquares = _coefficients[index] + (sum * (1 / energy));
            float evidence = _evidence[index] = leastSquares.Power * energy / noise;

            // Wiener's gain, for a term as strong as it seems to be.
            bool believed = evidence > InstantEvidence || _meanEvidence[index] > LastingEvidence;
            float gain = believed && float.IsFinite(evidence) ? 1 - (1 / Math.Max(evidence, _meanEvidence[index])) : 0;
            Complex32 kept = gain > 0 ? leastSquares * gain : default;
            if (kept != _coefficients[index])
            {
                Move(time[term], kept - _coefficients[index]);
                TermsKept += (kept == default ? 0 : 1) - (_coefficients[index] == default ? 0 : 1);
                _coefficients[index] = kept;
                changed = true;
            }
        }

        for (int lane = 0; changed && lane < lanes; lane++)
        {
            Cells error = Error.Slice(lane * time.Stride, time.Stride);
            CellMath.AddProduct(_change, Shape(shape).Slice(lane * time.Stride, time.Stride), new(-1, 0), error);
        }

        return changed;
    }

    /// <summary>For each symbol, the weighted sums of error · conj(shape) and of |shape|².</summary>
    [MethodImpl(Hot.Kernel)]
    private void Correlate(Cells shape)
    {
        Planes values = new(shape, _length), errors = new(Error, _length), sums = new(_sums, time.Stride);
        for (int symbol = 0; symbol < time.Stride; symbol += Count)
        {
            ComplexLanes sum = default;
            Vector256<float> energy = default;
            for (int pilot = symbol; pilot < _length; pilot += time.Stride)
            {
                ComplexLanes value = Load(values, pilot);
                Vector256<float> weight = Vector256.Create(Weights, pilot);
                sum += Load(errors, pilot).TimesConjugate(new(value.Re * weight, value.Im * weight));
                energy += value.Power * weight;
            }

            sum.Store(sums, symbol);
            energy.CopyTo(_energies, symbol);
        }
    }

    [MethodImpl(Hot.Kernel)]
    private (Complex32 Sum, float Energy) Project(ReadOnlySpan<float> course)
    {
        Planes sums = new(_sums, course.Length);
        ComplexLanes sum = default;
        Vector256<float> energy = default;
        for (int symbol = 0; symbol < course.Length; symbol += Count)
        {
            Vector256<float> value = Vector256.Create(course[symbol..]);
            ComplexLanes part = Load(sums, symbol);
            sum += new ComplexLanes(part.Re * value, part.Im * value);
            energy += Vector256.Create(_energies, symbol) * value * value;
        }

        return (sum.Sum, Vector256.Sum(energy) + 1e-30f);
    }

    /// <summary>Takes a step of one term out of the symbols' sums, and notes it for the pilots.</summary>
    [MethodImpl(Hot.Kernel)]
    private void Move(ReadOnlySpan<float> course, Complex32 step)
    {
        Planes sums = new(_sums, course.Length), changes = new(_change, course.Length);
        for (int symbol = 0; symbol < course.Length; symbol += Count)
        {
            Vector256<float> value = Vector256.Create(course[symbol..]);
            Vector256<float> energy = -Vector256.Create(_energies, symbol);
            ComplexLanes moved = new(value * step.Re, value * step.Im);
            (Load(changes, symbol) + moved).Store(changes, symbol);
            (Load(sums, symbol) + new ComplexLanes(moved.Re * energy, moved.Im * energy)).Store(sums, symbol);
        }
    }

    [MethodImpl(Hot.Kernel)]
    private float WeightedResidual()
    {
        Planes errors = new(Error, _length);
        Vector256<float> sum = default;
        for (int pilot = 0; pilot < _length; pilot += Count)
        {
            sum += Load(errors, pilot).Power * Vector256.Create(Weights, pilot);
        }

        return Vector256.Sum(sum);
    }
}
