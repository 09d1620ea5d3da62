using Radio.Dsp;
using Radio.Dsp.Lattice;
using Radio.Tests.Support;

namespace Radio.Tests.Dsp.Lattice;

public class ShapedLatticeTests
{
    private const int CellCount = 15_600;

    [Theory]
    [InlineData(60, 60, true)]
    [InlineData(0.5, 300, false)]
    [InlineData(7, 5000, false)]
    public void BothSidesRecoverEachOtherJustBelowTheNoiseLimitAtTheStatedEnergy(
        double weakEnergy, double strongEnergy, bool joint)
    {
        LatticeFormat format = LatticeFormat.Fit(19, weakEnergy, strongEnergy, joint).Value with { Shaped = true };
        LatticeCodec codec = new(CellCount, parallel: false);
        Random random = new(1);
        Cells sum = Signals.Fill(CellCount, _ => Signals.Gaussian(random, 0.93 * format.NoiseLimit));
        Cells cells = new(CellCount);
        byte[][] sent = [.. Enum.GetValues<LatticeSide>().Select(side => new byte[FrameBytes(format, side)])];
        foreach (LatticeSide side in Enum.GetValues<LatticeSide>())
        {
            random.NextBytes(sent[(int)side]);
            codec.Encode(format, side, (uint)side, sent[(int)side], cells);
            Assert.InRange(CellMath.MeanPower(cells) / format.Energy(side), 0.97, 1.03);
            CellMath.AddScaled(cells, new(1, 0), sum);
        }

        byte[] common = new byte[format.CommonBytes(CellCount)], excess = new byte[format.ExcessBytes(CellCount)];
        Assert.True(codec.DecodeSum(format, sum, common, excess));
        foreach (int own in new[] { 0, 1 })
        {
            byte[] found = new byte[sent[1 - own].Length];
            uint ownSeed = (uint)own, otherSeed = 1 - ownSeed;
            ulong failed =
                codec.Recover(format, (LatticeSide)own, ownSeed, sent[own], otherSeed, common, excess, found);
            Assert.Equal(0UL, failed);
            Assert.Equal(sent[1 - own], found);
        }

        random.NextBytes(common);
        ulong allBlocks = (1UL << format.Blocks(CellCount)) - 1;
        byte[] garbled = new byte[sent[1].Length];
        Assert.Equal(allBlocks, codec.Recover(format, LatticeSide.Weak, 0, sent[0], 1, common, excess, garbled));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EachCellOfARowHasItsStatedEnergy(bool shaped)
    {
        LatticeFormat format = LatticeFormat.Fit(19, 1.2, 1.2, joint: true).Value with { Shaped = shaped };
        byte[] bytes = new byte[format.Blocks(CellCount) * format.BlockBytes(LatticeSide.Weak, CellCount)];
        Cells cells = new(CellCount);
        new LatticeCodec(CellCount, parallel: false).Encode(format, LatticeSide.Weak, 1, bytes, cells);
        float[] stated = format.CellEnergies(LatticeSide.Weak, new float[LevelPattern.CellsPerRow]).ToArray();
        Assert.True(stated.Max() > 4 * stated.Min());
        double MeanPower(int cell) =>
            Enumerable.Range(0, CellCount / stated.Length).Average(row => cells[(row * stated.Length) + cell].Power);
        Assert.All(stated, (energy, cell) => Assert.InRange(MeanPower(cell) / energy, 0.95, 1.05));
    }

    [Fact]
    public void ShapingSavesMostOfTheUltimateGainOfPiEOverSix()
    {
        LatticeFormat plain = LatticeFormat.Fit(19, 170.5, 170.5, joint: true).Value;
        LatticeFormat shaped = plain with { Shaped = true };
        double BitsPerCell(LatticeFormat format) => 8.0 * FrameBytes(format, LatticeSide.Weak) / CellCount;
        double Cost(LatticeFormat format) => format.Energy(LatticeSide.Weak) / Math.Pow(2, BitsPerCell(format));
        Assert.InRange(Decibels.FromPower(Cost(plain) / Cost(shaped)), 0.9, Decibels.FromPower(Math.PI * Math.E / 6));
    }

    private static int FrameBytes(LatticeFormat format, LatticeSide side) =>
        format.Blocks(CellCount) * format.BlockBytes(side, CellCount);
}
