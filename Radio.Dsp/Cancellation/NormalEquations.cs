using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Radio.Dsp.Cancellation;

/// <summary>All that weighted least squares needs to know of the samples y and the regressors X seen so far.</summary>
internal sealed class NormalEquations(int branchCount)
{
    public int Size { get; } = branchCount * EchoFilter.Taps;

    /// <summary>XᴴWX, by rows.</summary>
    public Complex[] Gram { get; } = new Complex[branchCount * EchoFilter.Taps * branchCount * EchoFilter.Taps];

    /// <summary>XᴴWy.</summary>
    public Complex[] Projection { get; } = new Complex[branchCount * EchoFilter.Taps];

    /// <summary>yᴴWy.</summary>
    public double Energy { get; set; }

    public double Samples { get; set; }

    /// <summary>
    /// The weighted transmit energy: with weights of 1/noise, one over the variance of a lone tap's estimate.
    /// </summary>
    public double Information => Gram[EchoFilter.MainTap * (Size + 1)].Real;

    /// <summary>Multiplies the weight of everything seen so far.</summary>
    public void Discount(double factor)
    {
        Span<double> gram = MemoryMarshal.Cast<Complex, double>(Gram.AsSpan());
        Span<double> projection = MemoryMarshal.Cast<Complex, double>(Projection.AsSpan());
        TensorPrimitives.Multiply(gram, factor, gram);
        TensorPrimitives.Multiply(projection, factor, projection);
        Energy *= factor;
        Samples *= factor;
    }

    public void Clear()
    {
        Array.Clear(Gram);
        Array.Clear(Projection);
        Energy = Samples = 0;
    }

    /// <summary>The weighted energy of the modelled echo Xc.</summary>
    public double EchoEnergy(ReadOnlySpan<Complex> coefficients)
    {
        double energy = 0;
        for (int row = 0; row < Size; row++)
        {
            energy += (Complex.Conjugate(coefficients[row]) * RowTimes(row, 0, coefficients)).Real;
        }

        return energy;
    }

    /// <summary>The weighted energy of y - Xc.</summary>
    public double ResidualEnergy(ReadOnlySpan<Complex> coefficients)
    {
        double energy = Energy + EchoEnergy(coefficients);
        for (int row = 0; row < Size; row++)
        {
            energy -= 2 * (Complex.Conjugate(coefficients[row]) * Projection[row]).Real;
        }

        return energy;
    }

    /// <summary>Σ_k Gram[row, firstColumn + k]·values[k].</summary>
    [MethodImpl(Hot.Kernel)]
    public Complex RowTimes(int row, int firstColumn, ReadOnlySpan<Complex> values)
    {
        ReadOnlySpan<Complex> entries = Gram.AsSpan((row * Size) + firstColumn, values.Length);
        Complex sum = 0;
        for (int k = 0; k < values.Length; k++)
        {
            sum += entries[k] * values[k];
        }

        return sum;
    }
}
