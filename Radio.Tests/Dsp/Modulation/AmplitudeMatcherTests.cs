using Radio.Dsp.Modulation;
using Radio.Tests.Dsp.Coding;

namespace Radio.Tests.Dsp.Modulation;

public class AmplitudeMatcherTests
{
    private readonly Random _random = new(1);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void AnyBitsComeBackAtAnyRate(int levels)
    {
        var matcher = AmplitudeMatcher.For(levels);
        for (int trial = 0; trial < 3000; trial++)
        {
            byte[] symbols = new byte[_random.Next(1, 100)];
            byte[] sent = Words.RandomBytes(108, _random), received = Words.RandomBytes(108, _random);
            int count = _random.Next((8 * symbols.Length) + 1);

            // Zeros parse as the shortest words and ones as the longest.
            sent.AsSpan(_random.Next(108)).Fill((byte)(trial % 2 * 255));
            matcher.Match(sent, count, symbols);
            matcher.Dematch(symbols, received, count);
            Assert.Equal(Words.Bits(sent)[..count], Words.Bits(received)[..count]);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void DamagedSymbolsStayInsideTheBuffer(int levels)
    {
        for (int trial = 0; trial < 3000; trial++)
        {
            byte[] symbols = Words.RandomBytes(_random.Next(1, 100), _random), bits = new byte[200];
            int count = _random.Next((8 * symbols.Length) + 1), length = (count / 8) + 8;
            Array.Fill(bits, (byte)0xA5);
            AmplitudeMatcher.For(levels).Dematch(symbols, bits.AsSpan(0, length), count);
            Assert.False(bits.AsSpan(length).ContainsAnyExcept((byte)0xA5));
        }
    }

    [Theory]
    [InlineData(1, 0.25)]
    [InlineData(2, 0.06)]
    [InlineData(2, 0.11)]
    public void EnergyIsNearThatOfMaxwellBoltzmannAtTheSameEntropy(int levels, double steepness)
    {
        double[] energies = [.. Enumerable.Range(0, 1 << levels).Select(ring => Math.Pow((2 * ring) + 1, 2))];
        double total = energies.Sum(energy => Math.Exp(-steepness * energy));
        double[] shares = Array.ConvertAll(energies, energy => Math.Exp(-steepness * energy) / total);
        double entropy = -shares.Sum(share => share * Math.Log2(share));
        double least = shares.Zip(energies, (share, energy) => share * energy).Sum();

        var matcher = AmplitudeMatcher.For(levels);
        byte[] symbols = new byte[20_000];
        int matchedBits = (int)(entropy * symbols.Length * 8 / levels);
        matcher.Match(Words.RandomBytes(symbols.Length, _random), matchedBits, symbols);
        double meanEnergy = symbols.SelectMany(matcher.Rings).Average(ring => energies[ring]);
        Assert.InRange(10 * Math.Log10(meanEnergy / least), -0.01, 0.1);
    }
}
