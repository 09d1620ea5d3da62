using Radio.Dsp;
using Radio.Dsp.Coding;
using Radio.Dsp.Modulation;
using Radio.Tests.Dsp.Coding;
using Radio.Tests.Support;

namespace Radio.Tests.Dsp.Modulation;

public class QamTests
{
    private const int Count = 333;

    private static readonly int[] MeanPowers = [2, 10, 42, 170, 682, 2730];

    public static TheoryData<int> Sizes => [2, 4, 6, 8, 10, 12];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void MapsAsTheStandardDoes(int bitsPerCell)
    {
        byte[] packed = Words.RandomBytes(600, new Random(1));
        bool[] bits = Words.Bits(packed);
        var cells = new Cells(Count);
        Qam.Map(Alphabet.Of(bitsPerCell), packed, cells);
        for (int i = 0; i < Count; i++)
        {
            Assert.Equal(Point(bitsPerCell, level => bits[(2 * level * Count) + i]), cells[i].Re, 1e-6);
            Assert.Equal(Point(bitsPerCell, level => bits[(((2 * level) + 1) * Count) + i]), cells[i].Im, 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void DemapsAsASearchOverAllPointsDoes(int bitsPerCell)
    {
        var random = new Random(2);
        var cells = new Cells(Count);
        Qam.Map(Alphabet.Of(bitsPerCell), Words.RandomBytes(600, random), cells);
        float[] snr = [.. Enumerable.Range(0, Count).Select(_ => MathF.Pow(2, bitsPerCell * random.NextSingle()))];
        for (int i = 0; i < Count; i++)
        {
            cells[i] += Signals.Gaussian(random, 1.0 / snr[i]);
        }

        byte[] flips = Words.RandomBytes(600, random);
        bool[] flipped = Words.Bits(flips);
        sbyte[] llrs = new sbyte[Count * bitsPerCell];
        Qam.Demap(Alphabet.Of(bitsPerCell), cells, snr, flips, llrs);
        double PointOf(int label) => Point(bitsPerCell, level => ((label >> level) & 1) == 1);
        double[] points = [.. Enumerable.Range(0, 1 << (bitsPerCell / 2)).Select(PointOf)];
        for (int bit = 0; bit < llrs.Length; bit++)
        {
            (int plane, int i) = Math.DivRem(bit, Count);
            double y = plane % 2 == 0 ? cells[i].Re : cells[i].Im;
            double Nearest(int value) => points
                .Where((_, label) => ((label >> (plane / 2)) & 1) == value)
                .Min(point => (y - point) * (y - point));
            double steps = (Nearest(1) - Nearest(0)) * snr[i] * LdpcDecoder.StepsPerNat * (flipped[bit] ? -1 : 1);
            Assert.Equal(Math.Clamp(steps, -127, 127), llrs[bit], 0.51);
        }
    }

    [Theory]
    [InlineData(float.NaN, 100)]
    [InlineData(float.PositiveInfinity, 0)]
    [InlineData(-1e30f, 100)]
    [InlineData(1e15f, 0)]
    [InlineData(50, 100)]
    public void ErasesWhatCannotBeAPoint(float value, float snr)
    {
        var cells = new Cells(Count);
        cells.Re.Fill(value);
        cells.Im.Fill(-value);
        sbyte[] llrs = [.. Enumerable.Repeat((sbyte)1, 6 * Count)];
        Qam.Demap(Alphabet.Of(6), cells, [.. Enumerable.Repeat(snr, Count)], new byte[600], llrs);
        Assert.Equal(new sbyte[llrs.Length], llrs);
    }

    /// <summary>TS 38.211, 5.1: (1 - 2b0)·(2^(m-1) - (1 - 2b2)·(2^(m-2) - ...)), scaled to unit power.</summary>
    private static double Point(int bitsPerCell, Func<int, bool> bitAt)
    {
        int levels = bitsPerCell / 2;
        double From(int level) =>
            level == levels ? 0 : (bitAt(level) ? -1 : 1) * ((1 << (levels - 1 - level)) - From(level + 1));
        return From(0) / Math.Sqrt(MeanPowers[levels - 1]);
    }
}
