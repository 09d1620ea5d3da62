using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Radio.Dsp;
using Radio.Dsp.Cancellation;
using Radio.Dsp.Ofdm;

namespace Radio.Tests.Dsp.Cancellation;

public sealed class EchoKernelTests
{
    [Fact]
    public void FilterAndCorrelatorMatchPlainMatrices()
    {
        const int Branches = 7, Delay = 9, Taps = EchoFilter.Taps;
        Complex32[] sent = EchoScene.Gaussian(1, 1500), received = EchoScene.Gaussian(2, 1500);
        Complex[] coefficients = [.. EchoScene.Gaussian(3, Branches * Taps).Select(c => 0.05 * c.Wide)];
        TransmitHistory history = new(sent.Length);
        history.Append(sent, 0);
        EchoFilter filter = new(Branches);
        EchoCorrelator correlator = new(Branches);
        NormalEquations equations = new(Branches);
        filter.SetCoefficients(coefficients);

        // Two blocks that touch and one after a gap, of odd lengths, with weights that change and weights that stay.
        List<(int Index, double Weight, Complex Echo)> rows = [];
        foreach ((int first, int length) in new[] { (100, 401), (501, 77), (900, 300) })
        {
            Cells echo = new(length), residual = new(length);
            filter.Predict(history, first, Delay, echo);
            for (int n = 0; n < length; n++)
            {
                residual[n] = received[first + n] - echo[n];
                rows.Add((first + n, WeightOf(n / EchoFilter.SegmentSamples), echo[n].Wide));
            }

            for (int segment = 0; segment < filter.Segments; segment++)
            {
                correlator.Add(filter, segment, EchoFilter.Part(residual, segment), 1, WeightOf(segment));
            }
        }

        correlator.MoveInto(equations, coefficients);

        Complex Regressor(int row, int column) =>
            Branch(column / Taps, sent[rows[row].Index - Delay + EchoFilter.MainTap - (column % Taps)].Wide);
        Matrix<Complex> x = Matrix<Complex>.Build.Dense(rows.Count, Branches * Taps, Regressor);
        Matrix<Complex> weighted = x.MapIndexed((r, _, value) => value * rows[r].Weight).ConjugateTranspose();
        var y = CreateVector.DenseOfEnumerable(rows.Select(row => received[row.Index].Wide));
        AssertClose([.. x * CreateVector.Dense(coefficients)], [.. rows.Select(row => row.Echo)]);
        AssertClose((weighted * x).ToRowMajorArray(), equations.Gram);
        AssertClose([.. weighted * y], equations.Projection);
        Assert.Equal(1, rows.Sum(row => row.Weight * received[row.Index].Power) / equations.Energy, 1e-4);

        static double WeightOf(int segment) => segment == 1 ? 20 : 0.5;
    }

    [Fact]
    public void CholeskyMatchesMathNet()
    {
        const int Size = 13;
        Complex[] entries = [.. EchoScene.Gaussian(4, Size * Size).Select(c => c.Wide)];
        Matrix<Complex> root = Matrix<Complex>.Build.Dense(Size, Size, entries);
        Matrix<Complex> matrix = root.ConjugateTransposeThisAndMultiply(root);
        Matrix<Complex> inverse = (matrix + Matrix<Complex>.Build.DenseIdentity(Size)).Inverse();
        Complex[] right = [.. root.Row(0)], solution = new Complex[Size];
        Cholesky cholesky = new(Size);

        Assert.False(cholesky.TryFactor(matrix.ToRowMajorArray(), [.. Enumerable.Repeat(-5.0, Size)]));
        Assert.True(cholesky.TryFactor(matrix.ToRowMajorArray(), [.. Enumerable.Repeat(1.0, Size)]));
        cholesky.Solve(right, solution);
        AssertClose([.. inverse * root.Row(0)], solution);
        Complex[] diagonal = [.. Enumerable.Range(0, Size).Select(i => (Complex)cholesky.InverseDiagonal(i))];
        AssertClose([.. inverse.Diagonal()], [.. diagonal]);
    }

    [Fact]
    public void HistoryReadsSkipsAndWhatItHasForgottenAsSilence()
    {
        TransmitHistory history = new(8);
        history.Append([.. Enumerable.Range(1, 7).Select(n => new Complex32(n, 0))], 0);
        history.Append([new(20, 0), new(21, 0)], 10);
        Cells read = new(12);

        Assert.True(history.Read(2, read));
        Assert.Equal([0, 0, 5, 6, 7, 0, 0, 0, 20, 21, 0, 0], read.Re.ToArray());
        Assert.False(history.Read(7, read.Slice(0, 3)));
    }

    private static Complex Branch(int branch, Complex x)
    {
        double p = x.Magnitude * x.Magnitude;
        return (EchoBranch)branch switch
        {
            EchoBranch.Linear => x,
            EchoBranch.Image => Complex.Conjugate(x),
            EchoBranch.Third => x * (p - 2) / Math.Sqrt(2),
            EchoBranch.Fifth => x * ((p * p) - (6 * p) + 6) / Math.Sqrt(12),
            EchoBranch.Seventh => x * ((p * p * p) - (12 * p * p) + (36 * p) - 24) / 12,
            EchoBranch.ThirdImage => Complex.Conjugate(x) * (p - 2) / Math.Sqrt(2),
            _ => x * x * x / Math.Sqrt(6),
        };
    }

    private static void AssertClose(Complex[] expected, Complex[] actual) =>
        Assert.InRange(
            expected.Zip(actual, (a, b) => (a - b).Magnitude).Max(), 0, 2e-5 * expected.Max(a => a.Magnitude));
}
