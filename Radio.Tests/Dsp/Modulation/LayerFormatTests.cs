using Radio.Dsp.Modulation;

namespace Radio.Tests.Dsp.Modulation;

public class LayerFormatTests
{
    private static readonly LayerThresholds Thresholds = LayerThresholds.For(15_600);

    [Theory]
    [InlineData(15_600)]
    [InlineData(14_976)]
    [InlineData(4000)]
    public void RatesRiseInFineStepsBelowCapacity(int cells)
    {
        double previous = 8.0 * LayerFormat.Largest(-12, cells).Bytes / cells;
        for (double snrDb = -12; snrDb < 40; snrDb += 0.02)
        {
            LayerFormat format = LayerFormat.Largest(snrDb, cells);
            double rate = 8.0 * format.Bytes / cells;
            Assert.InRange(rate, previous, previous + 0.04);
            Assert.InRange(rate, 0.02, Math.Log2(1 + Math.Pow(10, (snrDb - 0.5) / 10)));
            Assert.InRange(format.RequiredSnrDb(cells), -20, snrDb);
            previous = rate;
        }

        Assert.InRange(previous, 11.1, 11.3);
    }

    [Fact]
    public void HoldingNeedsNoMoreThanTheLargestFormatThatHoldsAsMuch()
    {
        for (double snrDb = -15; snrDb < 40; snrDb += 0.1)
        {
            int bytes = LayerFormat.Largest(snrDb, 15_600).Bytes;
            LayerFormat format = LayerFormat.Holding(bytes, 15_600);
            Assert.InRange(format.Bytes, bytes, bytes + format.Blocks);
            Assert.InRange(format.RequiredSnrDb(15_600), -20, snrDb);
        }
    }

    [Fact]
    public void WhatCannotBeSentIsEmpty()
    {
        Assert.Equal(default, LayerFormat.Largest(-20, 15_600));
        Assert.Equal(default, LayerFormat.Largest(double.NaN, 15_600));
        Assert.Equal(default, LayerFormat.Holding(23_000, 15_600));
        Assert.Equal(default, LayerFormat.Holding(int.MaxValue, 15_600));
        Assert.Equal(default, LayerFormat.Holding(0, 15_600));
        Assert.False(LayerFormat.Holding(1, 15_600).IsEmpty);
    }

    [Fact]
    public void TheSmoothCurveFollowsTheFormatsAndInverts()
    {
        for (double snrDb = -15; snrDb < 36; snrDb += 0.037)
        {
            double snr = Math.Pow(10, snrDb / 10), rate = Thresholds.BitsPerCell(snr);
            Assert.Equal(8.0 * LayerFormat.Largest(snrDb, 15_600).Bytes / 15_600, rate, 0.025);
            Assert.Equal(1, Thresholds.SnrFor(rate) / snr, 1e-6);
        }
    }

    [Fact]
    public void TheSmoothCurveHasFlatEnds()
    {
        Assert.All([0, -1, 1e-3, double.NaN], snr => Assert.Equal(0, Thresholds.BitsPerCell(snr)));
        Assert.Equal(Thresholds.MaxBitsPerCell, Thresholds.BitsPerCell(double.PositiveInfinity));
        Assert.Equal(0, Thresholds.SnrFor(0));
        Assert.True(double.IsFinite(Thresholds.SnrFor(Thresholds.MaxBitsPerCell)));
        Assert.Equal(double.PositiveInfinity, Thresholds.SnrFor(11.5));
    }
}
