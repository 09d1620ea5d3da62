using System.Numerics.Tensors;
using Radio.Dsp;
using Radio.Dsp.Estimation;

namespace Radio.Tests.Dsp;

public class FloatsTests
{
    public static TheoryData<int> Lengths => [1, 7, 8, 9, 16, 75, 208];

    private delegate void Writer(Span<float> destination);

    [Theory]
    [MemberData(nameof(Lengths))]
    public void EachElementIsTheLibrarysToTheBit(int length)
    {
        float[] x = Draw(length, seed: 1), y = Draw(length, seed: 2), start = Draw(length, seed: 3);
        x[length / 2] = float.NaN;
        void Same(Writer expected, Writer actual)
        {
            float[] library = [.. start], ours = [.. start];
            expected(library);
            actual(ours);
            Assert.Equal(library, ours);
        }

        Same(to => TensorPrimitives.Add(x, y, to), to => Floats.Add(x, y, to));
        Same(to => TensorPrimitives.Multiply(x, y, to), to => Floats.Multiply(x, y, to));
        Same(to => TensorPrimitives.Multiply(x, 0.3f, to), to => Floats.Multiply(x, 0.3f, to));
        Same(to => TensorPrimitives.Divide(x, y, to), to => Floats.Divide(x, y, to));
        Same(to => TensorPrimitives.Divide(x, 0.3f, to), to => Floats.Divide(x, 0.3f, to));
        Same(to => TensorPrimitives.Min(x, 0.1f, to), to => Floats.Min(x, 0.1f, to));
        Same(to => TensorPrimitives.Max(x, 0.1f, to), to => Floats.Max(x, 0.1f, to));
        Same(to => TensorPrimitives.Max(x, y, to), to => Floats.Max(x, y, to));
        Same(to => TensorPrimitives.MultiplyAdd(x, y, to, to), to => Floats.AddProduct(x, y, to));
        Same(to => TensorPrimitives.MultiplyAdd(x, 0.3f, to, to), to => Floats.AddProduct(x, 0.3f, to));
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void TotalsAreThoseOfPlainLoops(int length)
    {
        float[] x = Draw(length, seed: 4);
        Assert.Equal(x.Sum(), Floats.Sum(x), 1e-4);
        Assert.Equal(x.Average(), Floats.Average(x), 1e-6);
        Assert.Equal(x.Sum(value => value * value), Floats.SumOfSquares(x), 1e-4);
        Assert.Equal(x.Min(), Floats.Min(x));
        Assert.Equal(x.Max(), Floats.Max(x));
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void QuantilesAreThoseOfASortedListWithTiesAndNaN(int length)
    {
        float[] x = Array.ConvertAll(Draw(length, seed: 5), value => MathF.Round(8 * value));
        x[length / 3] = float.NaN;
        x[length / 2] = float.PositiveInfinity;
        float[] sorted = [.. x.Order()];
        for (int rank = 0; rank < length; rank++)
        {
            Assert.Equal(sorted[rank], RecentValues.Quantile(x, (rank + 0.5) / length));
        }
    }

    private static float[] Draw(int length, int seed)
    {
        Random random = new(seed);
        return [.. Enumerable.Range(0, length).Select(_ => random.NextSingle() - 0.5f)];
    }
}
