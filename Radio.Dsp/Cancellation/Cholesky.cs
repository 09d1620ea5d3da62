using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp.Cancellation;

/// <summary>
/// Factors a Hermitian matrix as L·Lᴴ. Unlike MathNet's it allocates nothing and starts no threads, so it can run
/// between two blocks.
/// </summary>
internal sealed class Cholesky(int capacity)
{
    private readonly Complex[] _lower = new Complex[capacity * capacity];
    private readonly Complex[] _work = new Complex[capacity];
    private int _size;

    /// <summary>
    /// Factors the lower triangle of <paramref name="matrix"/>, whose rows are the capacity apart, plus a diagonal.
    /// False if that is not positive definite.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    public bool TryFactor(ReadOnlySpan<Complex> matrix, ReadOnlySpan<double> diagonal)
    {
        _size = diagonal.Length;
        for (int i = 0; i < _size; i++)
        {
            Span<Complex> row = Row(i);
            for (int j = 0; j < i; j++)
            {
                row[j] = (matrix[(i * capacity) + j] - Inner(Row(j)[..j], row)) * (1 / Row(j)[j].Real);
            }

            double pivot = matrix[(i * capacity) + i].Real + diagonal[i] - Inner(row[..i], row).Real;
            if (!(pivot > 0) || double.IsInfinity(pivot))
            {
                return false;
            }

            row[i] = Math.Sqrt(pivot);
        }

        return true;
    }

    [MethodImpl(Hot.Kernel)]
    public void Solve(ReadOnlySpan<Complex> right, Span<Complex> solution)
    {
        // Forward substitution runs on the conjugate of the unknowns, which suits Inner.
        for (int i = 0; i < _size; i++)
        {
            solution[i] = (right[i] - Inner(_work.AsSpan(0, i), Row(i))) / Row(i)[i].Real;
            _work[i] = Complex.Conjugate(solution[i]);
        }

        for (int i = _size - 1; i >= 0; i--)
        {
            Span<Complex> row = Row(i);
            solution[i] /= row[i].Real;
            for (int j = 0; j < i; j++)
            {
                solution[j] -= Complex.Conjugate(row[j]) * solution[i];
            }
        }
    }

    /// <summary>One diagonal entry of the inverse: the energy of that column of L⁻¹.</summary>
    [MethodImpl(Hot.Kernel)]
    public double InverseDiagonal(int index)
    {
        _work[0] = 1 / Row(index)[index].Real;
        for (int i = index + 1; i < _size; i++)
        {
            _work[i - index] = Inner(Row(i)[index..i], _work) * (-1 / Row(i)[i].Real);
        }

        return Inner(_work.AsSpan(0, _size - index), _work).Real;
    }

    private Span<Complex> Row(int index) => _lower.AsSpan(index * capacity, index + 1);

    /// <summary>Σ conj(a)·b over the length of a.</summary>
    [MethodImpl(Hot.Kernel)]
    private static Complex Inner(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        ReadOnlySpan<Vector256<double>> left = MemoryMarshal.Cast<Complex, Vector256<double>>(a);
        ReadOnlySpan<Vector256<double>> right = MemoryMarshal.Cast<Complex, Vector256<double>>(b)[..left.Length];
        Vector256<double> straight = default, crossed = default;
        for (int i = 0; i < left.Length; i++)
        {
            straight += left[i] * right[i];
            crossed += left[i] * Vector256.Shuffle(right[i], Vector256.Create(1L, 0, 3, 2));
        }

        Complex sum = new(Vector256.Sum(straight), crossed[0] - crossed[1] + crossed[2] - crossed[3]);
        return a.Length % 2 == 0 ? sum : sum + (Complex.Conjugate(a[^1]) * b[a.Length - 1]);
    }
}
