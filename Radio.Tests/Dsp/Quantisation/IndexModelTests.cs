using MathNet.Numerics.Distributions;
using Radio.Dsp.Quantisation;

namespace Radio.Tests.Dsp.Quantisation;

public class IndexModelTests
{
    [Fact]
    public void EveryRateIndexFillsItsTablesExactlyWithAGaussian()
    {
        const int Total = 1 << IndexModel.ProbabilityBits;
        IndexModel model = new();
        for (int rateIndex = IndexModel.MinRateIndex; rateIndex <= IndexModel.MaxRateIndex; rateIndex++)
        {
            model.Select(rateIndex);
            foreach (int[] set in Enumerable.Range(0, 2 * IndexModel.SymbolsPerSet).Chunk(IndexModel.SymbolsPerSet))
            {
                int[] used = [.. set.Where(symbol => model.Frequencies[symbol] > 0)];
                double Density(int symbol) => Normal.PDF(0, Math.Sqrt(model.Variance), IndexModel.Index(symbol));
                double sum = used.Sum(Density);
                double Error(int symbol) => ((double)model.Frequencies[symbol] / Total) - (Density(symbol) / sum);

                Assert.Equal(Total, used.Sum(symbol => model.Frequencies[symbol]));
                Assert.InRange(used.Length, model.LargestIndex, model.LargestIndex + 1);
                Assert.InRange(used.Sum(symbol => Math.Abs(Error(symbol))), 0, 0.01);
            }
        }
    }
}
