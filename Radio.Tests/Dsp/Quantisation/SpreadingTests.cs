using System.Numerics;
using Radio.Dsp;
using Radio.Dsp.Quantisation;

namespace Radio.Tests.Dsp.Quantisation;

public class SpreadingTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(975)]
    public void ItIsSylvestersHadamardMatrixOverFour(int partCells)
    {
        Random random = new(partCells);
        Cells input = new(Spreading.Parts * partCells), spread = new(input.Length);
        for (int i = 0; i < input.Length; i++)
        {
            input[i] = new(random.NextSingle() - 0.5f, random.NextSingle() - 0.5f);
        }

        input.CopyTo(spread);
        Spreading.Apply(spread);
        for (int i = 0; i < input.Length; i++)
        {
            Complex32 expected = default;
            for (int part = 0; part < Spreading.Parts; part++)
            {
                bool even = BitOperations.PopCount((uint)(part & (i / partCells))) % 2 == 0;
                expected += input[(part * partCells) + (i % partCells)] * (even ? 0.25f : -0.25f);
            }

            Assert.InRange((spread[i] - expected).Power, 0, 1e-12);
        }
    }
}
