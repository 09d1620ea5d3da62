using Radio.Dsp.Coding;

namespace Radio.Tests.Dsp.Coding;

public class ScramblerTests
{
    [Fact]
    public void NeighbouringSeedsGiveUnrelatedSequences()
    {
        byte[] bytes = new byte[10_003];
        foreach (uint seed in new uint[] { 0, 1, 2 })
        {
            Scrambler.Apply(seed, bytes);
            Assert.InRange(Words.Bits(bytes).Average(bit => bit ? 1.0 : 0), 0.49, 0.51);
        }
    }

    [Fact]
    public void AnyLengthTakesTheStartOfOneSequence()
    {
        byte[] sequence = new byte[24];
        Scrambler.Apply(7, sequence);
        for (int length = 0; length < sequence.Length; length++)
        {
            byte[] start = sequence[..length];
            Scrambler.Apply(7, start);
            Assert.Equal(new byte[length], start);
        }
    }
}
