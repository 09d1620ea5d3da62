using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using Radio.Devices;
using Radio.Devices.FrontEnd;
using Radio.Dsp;

namespace Radio.Tests.Devices.FrontEnd;

public class FrontEndRadioTests
{
    private readonly List<string> _warnings = [];

    [Theory]
    [InlineData(-35, 1, 0)]
    [InlineData(10, 1, 0)]
    [InlineData(-35, 8, 0)]
    [InlineData(3, 1, 50_000)]
    public void GainSettlesOnTheBurstsAndTheScaleStaysTrue(double burstDbfs, double stepDb, int lag)
    {
        double LevelDbfs(long n) => n % 23_400 < 1500 ? burstDbfs : burstDbfs - 25;
        FakeConverter board = new(LevelDbfs) { Bits = 8, GainStepDb = stepDb, GainLag = lag };
        Complex32[] output = Read(new FrontEndRadio(board, board, automaticGain: true, _warnings.Add, lag), 900_000);

        Assert.InRange(burstDbfs + board.GainDb - 30, -19, -10);
        Assert.InRange(board.GainChanges.Max(), 0, 450_000);
        Assert.InRange(ErrorDbfs(board, output, 600_000) - burstDbfs, -45, -30);
        Assert.Empty(_warnings);
    }

    [Fact]
    public void GainDropsWithinAFewBlocksAndThenRidesOutSmallChanges()
    {
        FakeConverter board = new(n => n < 100_000 ? -15 : n < 300_000 ? 8 : n < 500_000 ? 11 : 6);
        Read(new FrontEndRadio(board, board, automaticGain: true, _warnings.Add), 800_000);

        Assert.NotEmpty(board.GainChanges);
        Assert.All(board.GainChanges, sample => Assert.InRange(sample, 100_000, 110_000));
    }

    [Fact]
    public void GainStopsHuntingBetweenRareBursts()
    {
        FakeConverter board = new(n => n % 400_000 < 2000 ? -14 : -45);
        Read(new FrontEndRadio(board, board, automaticGain: true, _warnings.Add), 1_700_000);

        Assert.InRange(board.GainChanges.Max(), 0, 410_000);
    }

    [Fact]
    public void AStrongOffsetIsGoneAfterTheFirstWindow()
    {
        FakeConverter board =
            new(_ => -55) { Bits = 16, Dc = Complex.FromPolarCoordinates(Decibels.ToAmplitude(-30), 1) };
        Complex32[] output = Read(new FrontEndRadio(board, null, automaticGain: false, _warnings.Add), 300_000);

        Assert.InRange(ErrorDbfs(board, output[..1000], 256), -200, -55 - 18);
        Assert.InRange(ErrorDbfs(board, output, 200_000), -200, -55 - 38);
    }

    [Fact]
    public void TheMirrorImageFallsByTwentyDecibels()
    {
        FakeConverter board =
            new(_ => -15) { Image = Complex.FromPolarCoordinates(Decibels.ToAmplitude(-30), 2), Dc = 0.03 };
        Complex32[] output = Read(new FrontEndRadio(board, null, automaticGain: false, _warnings.Add), 1_000_000);

        Assert.InRange(ErrorDbfs(board, output, 900_000), -200, -15 - 50);
    }

    [Theory]
    [InlineData(-15, 16)]
    [InlineData(-55, 8)]
    public void NeitherChanceNorCoarseRoundingIsTakenForAnImage(double levelDbfs, int bits)
    {
        // The offset puts I between two steps of the converter and Q on one.
        FakeConverter Board() => new(_ => levelDbfs) { Bits = bits, Dc = 0.5 / 128 };
        Complex32[] raw = Read(Board(), 200_000)[^100..];
        Complex32[] output =
            Read(new FrontEndRadio(Board(), null, automaticGain: false, _warnings.Add), 200_000)[^100..];

        Assert.All(
            raw.Zip(output), pair => Assert.InRange((pair.First - pair.Second - (raw[0] - output[0])).Power, 0, 1e-14));
    }

    [Fact]
    public void TheResultDoesNotDependOnHowReadsAreCut()
    {
        Complex32[] Run(int longestRead)
        {
            FakeConverter board =
                new(n => n < 150_000 ? -40 : 0) { Dc = 0.03, Image = 0.02, LongestRead = longestRead };
            return Read(new FrontEndRadio(board, board, automaticGain: true, _warnings.Add), 200_000);
        }

        Assert.True(Run(4096).AsSpan().SequenceEqual(Run(7)));
    }

    [Theory]
    [InlineData(-2, false, false, 12, "clipping at this rx_gain")]
    [InlineData(36, true, false, 20, "clipping even at the lowest gain")]
    [InlineData(46, true, true, 30, "dB of isolation is missing")]
    public void LastingClippingIsReportedOnceWithItsSize(
        double levelDbfs, bool automatic, bool inBand, double excessDb, string expected)
    {
        FakeConverter board =
            new(n => n % 23_400 < 3000 ? levelDbfs : -50) { Info = new RadioInfo(1e6, inBand, true, false, 0) };
        FrontEndRadio radio = new(board, board, automatic, _warnings.Add);
        radio.Write([new Complex32(1, 0)], 0, default);
        Read(radio, 500_000);

        Assert.Contains(expected, Assert.Single(_warnings));
        string told = Regex.Match(_warnings[0], @"about (\d+) dB").Groups[1].Value;
        Assert.Equal(excessDb, double.Parse(told, CultureInfo.InvariantCulture), 2.0);
        Assert.Equal(1, (double)radio.Counters.ClippedSamples / board.Clipped, 0.1);
    }

    private static Complex32[] Read(IRadio radio, int count)
    {
        Complex32[] samples = new Complex32[count];
        for (int done = 0; done < count;)
        {
            done += radio.Read(samples.AsSpan(done), default).Count;
        }

        return samples;
    }

    private static double ErrorDbfs(FakeConverter board, Complex32[] output, int from) =>
        Decibels.FromPower(output.Zip(board.Truth, (got, truth) => (double)(got - truth).Power).Skip(from).Average());
}
