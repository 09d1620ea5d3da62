using MathNet.Numerics.Distributions;
using Radio.Dsp;
using Radio.Dsp.Quantisation;

namespace Radio.Tests.Dsp.Quantisation;

public class CellQuantiserTests
{
    private const int Count = 14_976;

    // Entropy-coded scalar quantisation is 1.53 dB from the ideal at high rates, and 8 states win back about 1.05 dB.
    [Theory]
    [InlineData(0.3, 2.7)]
    [InlineData(0.9, 2.1)]
    [InlineData(1.4, 1.5)]
    [InlineData(3.1, 0.85)]
    [InlineData(6.3, 0.7)]
    [InlineData(11.5, 0.7)]
    public void NoiseIsNearTheRateDistortionBoundAndAsPredicted(double bitsPerCell, double worstGapDb)
    {
        Cells input = Gaussian(Count, 1);

        double share = NoiseShare(input, RoundTrip(input, bitsPerCell));

        Assert.InRange(Decibels.FromPower(share * (Math.Pow(2, bitsPerCell) - 1)), 0, worstGapDb);
        Assert.InRange(Decibels.FromPower(share / CellQuantiser.NoiseShare(bitsPerCell)), -0.2, 0.2);
    }

    [Theory]
    [InlineData(0.4)]
    [InlineData(2)]
    [InlineData(8)]
    public void OneOfTwoSummedSignalsComesBackAtUnitGain(double bitsPerCell)
    {
        Random random = new(2);
        Cells own = new(Count), input = new(Count);
        for (int i = 0; i < Count; i++)
        {
            own[i] = new(random.Next(4) - 1.5f, random.Next(4) - 1.5f);
            Complex32 point = new(random.Next(4) - 1.5f, random.Next(4) - 1.5f);
            input[i] = own[i] + (point * Complex32.Phasor(i % 200 * 0.1));
        }

        Cells output = RoundTrip(input, bitsPerCell);

        double fourDeviations = 4 * Math.Sqrt(CellQuantiser.NoiseShare(bitsPerCell) / Count);
        Assert.Equal(Dot(input, own) / Dot(own, own), Dot(output, own) / Dot(own, own), fourDeviations);
        Assert.Equal(1, Dot(output, input) / Dot(input, input), 1e-4);
        Assert.InRange(NoiseShare(input, output) / CellQuantiser.NoiseShare(bitsPerCell), 0.85, 1.05);
    }

    [Theory]
    [InlineData(5.1)]
    [InlineData(10.7)]
    public void OneSearchFillsTheRoom(double bitsPerCell)
    {
        CellQuantiser quantiser = new(Count);
        byte[] stream = new byte[(int)(bitsPerCell * Count / 8)];
        Array.Fill(stream, byte.MaxValue);

        quantiser.Encode(Gaussian(Count, 3), stream);

        Assert.Equal(1, quantiser.Searches);
        Assert.InRange(stream.AsSpan().LastIndexOfAnyExcept((byte)0), 0.996 * stream.Length, stream.Length - 2);
    }

    [Theory]
    [InlineData(1e-30f)]
    [InlineData(1e30f)]
    public void TheScaleDoesNotMatter(float scale)
    {
        Cells input = Gaussian(Count, 4, scale);
        Assert.InRange(NoiseShare(input, RoundTrip(input, 6)) / CellQuantiser.NoiseShare(6), 0.95, 1.05);
    }

    [Fact]
    public void WildValuesSpoilOnlyThemselves()
    {
        Cells input = Gaussian(Count, 5);
        input[0] = new(float.NaN, float.PositiveInfinity);
        input[1] = new(float.MinValue, 1e6f);

        Cells output = RoundTrip(input, 6);

        double noiseShare = NoiseShare(input.Slice(2, Count - 2), output.Slice(2, Count - 2));
        Assert.InRange(noiseShare / CellQuantiser.NoiseShare(6), 0.95, 1.05);
        Assert.InRange(output[0].Power + output[1].Power, 0, 60);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 100)]
    [InlineData(1, 10)]
    public void SilenceOrNoRoomGivesZeros(float level, int bytes)
    {
        Cells input = Gaussian(64, 6, level), output = RoundTrip(input, bytes * 8.0 / 64);
        Assert.Equal(0, Dot(output, output));
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1.3)]
    [InlineData(4)]
    [InlineData(20)]
    public void AConstantStillCrosses(double bitsPerCell)
    {
        Cells input = new(Count);
        input.Re.Fill(3);
        input.Im.Fill(-3);
        Assert.Equal(1, Dot(RoundTrip(input, bitsPerCell), input) / Dot(input, input), 1e-3);
    }

    [Fact]
    public void DamagedStreamsGiveFiniteCellsAndAreMostlyRefused()
    {
        Random random = new(7);
        CellQuantiser quantiser = new(256);
        Cells input = Gaussian(256, 8), output = new(256);
        int accepted = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            byte[] stream = new byte[random.Next(40, 400)];
            quantiser.Encode(input, stream);
            int start = random.Next(trial % 2 == 0 ? 8 : stream.Length);
            random.NextBytes(stream.AsSpan(start, random.Next(1, Math.Min(stream.Length - start, 20) + 1)));

            int length = trial % 5 == 0 ? random.Next(stream.Length) : stream.Length;
            accepted += quantiser.Decode(stream.AsSpan(0, length), output) ? 1 : 0;

            Assert.True(double.IsFinite(Dot(output, output)));
        }

        // Damage to the step's value alone, or to the padding, cannot be seen.
        Assert.InRange(accepted, 0, 300);
    }

    private static Cells RoundTrip(Cells input, double bitsPerCell)
    {
        byte[] stream = new byte[(int)(bitsPerCell * input.Length / 8)];
        Cells output = Gaussian(input.Length, 0);
        new CellQuantiser(input.Length).Encode(input, stream);
        Assert.True(new CellQuantiser(input.Length).Decode(stream, output));
        return output;
    }

    private static Cells Gaussian(int count, int seed, float deviation = 1)
    {
        float[] values = [.. Normal.Samples(new Random(seed), 0, 1).Take(2 * count).Select(x => (float)x * deviation)];
        return Support.Signals.Fill(count, i => new(values[i], values[count + i]));
    }

    private static double Dot(Cells a, Cells b) =>
        Enumerable.Range(0, a.Length).Sum(i => ((double)a[i].Re * b[i].Re) + ((double)a[i].Im * b[i].Im));

    private static double NoiseShare(Cells input, Cells output) =>
        (Dot(output, output) - (2 * Dot(output, input)) + Dot(input, input)) / Dot(input, input);
}
