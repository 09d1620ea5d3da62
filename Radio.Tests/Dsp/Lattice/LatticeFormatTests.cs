using Radio.Dsp;
using Radio.Dsp.Lattice;

namespace Radio.Tests.Dsp.Lattice;

public class LatticeFormatTests
{
    private const int Count = 15_600;

    [Fact]
    public void FitGivesTheLargestLevelsWithinTheEnergies()
    {
        Random random = new(1);
        for (int trial = 0; trial < 20_000; trial++)
        {
            double weak = 0.5 * Decibels.ToPower(45 * random.NextDouble());
            double strong = 0.5 * Decibels.ToPower(50 * random.NextDouble());
            bool Within(LatticeFormat format) =>
                format.IsValid
                && format.Energy(LatticeSide.Weak) <= weak
                && format.Energy(LatticeSide.Strong) <= strong;

            int step = random.Next(LatticeFormat.CodeSteps);
            LatticeFormat fit = LatticeFormat.Fit(step, weak, strong, joint: trial % 2 == 0).Value;

            Assert.True(Within(fit));
            Assert.False(Within(fit with { StrongSixteenths = fit.StrongSixteenths + 1 }));
            int wider = fit.WeakSixteenths + 1;
            Assert.False(Within(fit with { WeakSixteenths = wider, StrongSixteenths = fit.Joint ? wider : 16 }));
        }
    }

    [Theory]
    [InlineData(20, 0.49, 9)]
    [InlineData(20, 9, double.NaN)]
    [InlineData(-1, 9, 9)]
    [InlineData(99, 9, 9)]
    public void FitGivesNothingWhenNothingFits(int step, double weak, double strong) =>
        Assert.Null(LatticeFormat.Fit(step, weak, strong, joint: false));

    [Theory]
    [InlineData(20, 15, 16, false)]
    [InlineData(20, 1025, 16, false)]
    [InlineData(20, 1024, 33, false)]
    [InlineData(20, 40, 39, true)]
    [InlineData(20, int.MaxValue, int.MaxValue, false)]
    [InlineData(0, 17, 16, false)]
    [InlineData(255, 16, 16, false)]
    public void ImpossibleFormatsAreInvalid(int step, int weak, int strong, bool joint) =>
        Assert.False(new LatticeFormat(step, weak, strong, joint).IsValid);

    [Theory]
    [InlineData(6, 3)]
    [InlineData(22, 11)]
    [InlineData(82, 3)]
    public void PackingLosesUnderTwoInAThousand(int levels, int multiple)
    {
        LatticeFormat format = new(19, 8 * levels, 16 * multiple, false);
        double idealCommonBits = 2 * Count * (format.CodeRate + Math.Log2(levels / 2));
        Assert.InRange(8 * format.CommonBytes(Count) / idealCommonBits, 0.999, 1.002);
        Assert.InRange(8 * format.ExcessBytes(Count) / (2 * Count * Math.Log2(multiple)), 1, 1.002);
    }

    [Theory]
    [InlineData(10, 1.0)]
    [InlineData(20, 0.86)]
    [InlineData(30, 0.86)]
    [InlineData(40, 0.86)]
    public void TheBestFormatIsWithinABitOfCapacity(double snrDb, double worstGapBits)
    {
        double snr = Decibels.ToPower(snrDb);
        double best = (
            from step in Enumerable.Range(0, LatticeFormat.CodeSteps)
            from weak in Enumerable.Range(16, 1009)
            let format = new LatticeFormat(step, weak, 16, false)
            where format.IsValid && format.Energy(LatticeSide.Weak) <= snr * format.NoiseLimit
            select 8.0 * format.Blocks(Count) * format.BlockBytes(LatticeSide.Weak, Count) / Count).Max();
        Assert.InRange(Math.Log2(1 + snr) - best, 0.5, worstGapBits);
    }

    /// <summary>Valid formats, with few levels as likely as many.</summary>
    internal static IEnumerable<LatticeFormat> RandomFormats(Random random)
    {
        int Sixteenths() => random.Next(16, 1 + (16 << random.Next(8)));
        LatticeFormat Draw() =>
            new(random.Next(LatticeFormat.CodeSteps), Sixteenths(), Sixteenths(), Joint: random.Next(2) == 0);
        return Enumerable.InfiniteSequence(0, 1).Select(_ => Draw()).Where(format => format.IsValid);
    }
}
