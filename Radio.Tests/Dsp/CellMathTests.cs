using System.Numerics;
using Radio.Dsp;
using Radio.Tests.Support;

namespace Radio.Tests.Dsp;

public class CellMathTests
{
    [Theory]
    [InlineData(8)]
    [InlineData(200)]
    public void KernelsAgreeWithComplexArithmetic(int length)
    {
        Random random = new(length);
        Cells Random() => Signals.Fill(length + 3, _ => Signals.Gaussian(random, 1)).Slice(3, length);
        Cells x = Random(), y = Random(), start = Random();
        Complex32 gain = new(0.3f, -1.7f);

        void Check(Action<Cells> kernel, Func<int, Complex> expected)
        {
            Cells result = new(length);
            start.CopyTo(result);
            kernel(result);
            Cells wanted = Signals.Fill(length, i => Complex32.From(expected(i)));
            Assert.InRange(Signals.MeanSquaredError(result, wanted), 0, 1e-11);
        }

        Check(result => CellMath.Scale(x, gain, result), i => gain.Wide * x[i].Wide);
        Check(result => CellMath.AddScaled(x, gain, result), i => start[i].Wide + (gain.Wide * x[i].Wide));
        Check(result => CellMath.Multiply(x, y, result), i => x[i].Wide * y[i].Wide);
        Check(result => CellMath.Multiply(x, y, gain, result), i => gain.Wide * x[i].Wide * y[i].Wide);
        Check(
            result => CellMath.AddProduct(x, y, gain, result),
            i => start[i].Wide + (gain.Wide * x[i].Wide * y[i].Wide));
        Check(result => CellMath.Invert(x, result), i => 1 / x[i].Wide);
        Complex correlation = Enumerable.Range(0, length)
            .Select(i => x[i].Wide * Complex.Conjugate(y[i].Wide))
            .Aggregate(Complex.Zero, Complex.Add);
        Assert.InRange((CellMath.Correlate(x, y).Wide - correlation).Magnitude, 0, 1e-4);
    }

    [Fact]
    public void ShortOrRaggedRunsAreRefused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => CellMath.Scale(new Cells(12), default, new Cells(12)));
        Assert.Throws<ArgumentOutOfRangeException>(() => CellMath.Scale(new Cells(16), default, new Cells(8)));
    }
}
