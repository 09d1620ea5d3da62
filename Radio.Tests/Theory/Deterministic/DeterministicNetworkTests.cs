using Radio.Theory;
using Radio.Theory.Deterministic;

namespace Radio.Tests.Theory.Deterministic;

public class DeterministicNetworkTests
{
    private const int Uses = 32;

    [Fact]
    public void DeliversTheCutSetBoundForAllLevelsUpToSix()
    {
        foreach (Levels n in RelayLevels(6))
        {
            RatePair bound = new(Math.Min(n.N1, n.N4), Math.Min(n.N2, n.N3));
            Assert.Equal((n, bound), (n, DeterministicNetwork.Deliver(n, Uses, seed: 1)));
        }
    }

    [Fact]
    public void DeliversTheDirectLinkBoundLessOneUseOfRelayedBitsForAllLevelsUpToFour()
    {
        // (18) and (19).
        static double Expected(int uplink, int downlink, int direct) =>
            direct + (Math.Min(Math.Max(0, uplink - direct), Math.Max(0, downlink - direct)) * (Uses - 1.0) / Uses);

        IEnumerable<Levels> all =
            from n in RelayLevels(4)
            from n5 in Enumerable.Range(0, 5)
            from n6 in Enumerable.Range(0, 5)
            where n5 + n6 > 0
            select n with { N5 = n5, N6 = n6 };
        foreach (Levels n in all)
        {
            RatePair expected = new(Expected(n.N1, n.N4, n.N6), Expected(n.N2, n.N3, n.N5));
            Assert.Equal((n, expected), (n, DeterministicNetwork.Deliver(n, Uses, seed: 2)));
        }
    }

    [Fact]
    public void WorksAtTheLargestLevels() =>
        Assert.Equal(new RatePair(32, 17), DeterministicNetwork.Deliver(new Levels(32, 17, 20, 32), Uses, seed: 3));

    [Theory]
    [InlineData("3,1,2,3", "(7)", "001 100 010")]
    [InlineData("2,1,3,2", "(8)", "010 001 000")]
    [InlineData("1,2,3,1", "(9)", "001 100 010")]
    [InlineData("1,3,3,2", "(7), with A and B exchanged", "001 100 010")]
    [InlineData("6,1,5,5", "(7)", "00001 10000 01000 00100 00010")]
    public void TheRelayUsesThePapersMatrix(string levels, string equation, string rows)
    {
        var scheme = ShiftAndForward.For(Levels.Parse(levels));
        IEnumerable<int> indices = Enumerable.Range(0, scheme.G.Size);
        string RowText(int row) => string.Concat(indices.Select(column => scheme.G[row, column] ? 1 : 0));
        Assert.Equal(equation, scheme.Source);
        Assert.Equal(rows, string.Join(' ', indices.Select(RowText)));
    }

    [Fact]
    public void ARelayThatDoesNotShiftLosesTheWeakerNode()
    {
        ShiftAndForward plain = ShiftAndForward.For(new Levels(5, 2, 3, 5)) with { G = BitMatrix.Link(5, 5) };
        Assert.Equal(new RatePair(5, 0), DeterministicNetwork.Deliver(plain, Uses, seed: 1));
    }

    [Theory]
    [InlineData("1,2,3")]
    [InlineData("1,2,3,-1")]
    [InlineData("1,2,3,2.5")]
    [InlineData("1,2,3,33")]
    public void BadLevelsAreRefused(string text) => Assert.Throws<FormatException>(() => Levels.Parse(text));

    private static IEnumerable<Levels> RelayLevels(int most)
    {
        IEnumerable<int> levels = Enumerable.Range(0, most + 1);
        return from n1 in levels
               from n2 in levels
               from n3 in levels
               from n4 in levels
               select new Levels(n1, n2, n3, n4);
    }
}
