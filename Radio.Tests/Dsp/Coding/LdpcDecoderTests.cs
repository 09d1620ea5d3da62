using System.Runtime.Intrinsics.X86;
using MathNet.Numerics.Distributions;
using Radio.Dsp.Coding;
using Radio.Dsp.Coding.Kernels;

namespace Radio.Tests.Dsp.Coding;

public class LdpcDecoderTests
{
    private readonly LdpcDecoder _decoder = new();
    private Random _random = new(1);

    [Fact]
    public void EveryLiftingCorrectsNoise()
    {
        foreach (LdpcCode code in Words.AllLiftings())
        {
            byte[] message = Words.RandomBytes(code.MessageBits / 8, _random), decoded = new byte[message.Length];
            Assert.True(_decoder.Decode(code, Noisy(code, message, 4), decoded, 30).Converged);
            Assert.Equal(message, decoded);
        }
    }

    [Fact]
    public void EveryKernelGivesTheSameBitsWhetherOrNotItConverges()
    {
        LdpcDecoder portable = new(VectorPath.Portable);
        LdpcDecoder[] others = Avx2.IsSupported
            ? [new(VectorPath.Avx512), new(VectorPath.Avx2)]
            : [new(VectorPath.Avx512)];
        HashSet<bool> endings = [];
        for (int trial = 0; trial < 60; trial++)
        {
            int bytes = _random.Next(5, trial % 3 == 0 ? 1057 : 200);
            var code = LdpcCode.For(8 * bytes, _random.Next(9 * bytes, 50 * bytes));
            sbyte[] llrs = Noisy(code, Words.RandomBytes(bytes, _random), _random.Next(-4, 5));
            llrs[_random.Next(llrs.Length)] = sbyte.MinValue;
            byte[] expected = new byte[bytes], actual = new byte[bytes];
            LdpcOutcome outcome = portable.Decode(code, llrs, expected, 12);
            endings.Add(outcome.Converged);
            foreach (LdpcDecoder other in others)
            {
                Assert.Equal(outcome, other.Decode(code, llrs, actual, 12));
                Assert.Equal(expected, actual);
            }
        }

        Assert.Equal(2, endings.Count);
    }

    [Theory]
    [InlineData(25_344)]
    [InlineData(12_672)]
    [InlineData(9216)]
    public void SaturatedBeliefsStayRight(int codedBits)
    {
        var code = LdpcCode.For(8448, codedBits);
        byte[] message = Words.RandomBytes(1056, _random), decoded = new byte[1056];
        sbyte[] llrs = Array.ConvertAll(Words.Encode(code, message), bit => bit ? sbyte.MinValue : sbyte.MaxValue);
        foreach (int wrong in new[] { 100, 4000, 7000 })
        {
            llrs[wrong] = (sbyte)~llrs[wrong];
        }

        Assert.True(_decoder.DecodeFixed(code, llrs, decoded, 50).Converged);
        Assert.Equal(message, decoded);
        Assert.InRange(_decoder.Decode(code, llrs, decoded, 50).Iterations, 1, 4);
        Assert.Equal(message, decoded);
    }

    // These noises, found by search, leave a few bits wrong for ever unless the decoder widens its range.
    [Theory]
    [InlineData(874)]
    [InlineData(1158)]
    public void EscapesATrappingSet(int seed)
    {
        _random = new(seed);
        var code = LdpcCode.For(3840, 12_000);
        byte[] message = new byte[480], decoded = new byte[480];
        Assert.True(_decoder.Decode(code, Noisy(code, message, -1.2), decoded, 30).Converged);
        Assert.Equal(message, decoded);
    }

    [Fact]
    public void GivesUpOnAHopelessBlock()
    {
        var code = LdpcCode.For(8448, 16_896);
        LdpcOutcome outcome = _decoder.Decode(code, Noisy(code, new byte[1056], -2), new byte[1056], 100);
        Assert.False(outcome.Converged);
        Assert.InRange(outcome.Iterations, 1, 12);
    }

    [Fact]
    public void SilenceIsNoCodeword() =>
        Assert.False(_decoder.Decode(LdpcCode.For(800, 1600), new sbyte[1600], new byte[100], 10).Converged);

    [Fact]
    public void RefusesArgumentsThatDoNotFit()
    {
        var code = LdpcCode.For(80, 160);
        Assert.ThrowsAny<ArgumentException>(() => _decoder.Decode(code, new sbyte[159], new byte[10], 5));
        Assert.ThrowsAny<ArgumentException>(() => _decoder.Decode(code, new sbyte[160], new byte[11], 5));
        Assert.ThrowsAny<ArgumentException>(() => _decoder.Decode(code, new sbyte[160], new byte[10], 0));
        Assert.ThrowsAny<ArgumentException>(() => _decoder.Decode(default, [], [], 5));
    }

    /// <summary>±1 in real noise of variance 1 / SNR, whose LLR is 2·y·SNR.</summary>
    private sbyte[] Noisy(LdpcCode code, byte[] message, double snrDb)
    {
        double snr = Math.Pow(10, snrDb / 10);
        return Array.ConvertAll(Words.Encode(code, message), bit =>
        {
            double received = Normal.Sample(_random, bit ? -1 : 1, 1 / Math.Sqrt(snr));
            return sbyte.CreateSaturating(Math.Round(2 * snr * LdpcDecoder.StepsPerNat * received));
        });
    }
}
