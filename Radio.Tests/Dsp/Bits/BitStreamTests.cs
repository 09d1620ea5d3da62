using Radio.Dsp.Bits;

namespace Radio.Tests.Dsp.Bits;

public class BitStreamTests
{
    [Fact]
    public void GolombCodesAreThoseOfH264()
    {
        // se(v) for 0, 1, -1, 2 is 1, 010, 011, 00100.
        byte[] bytes = new byte[2];
        BitStream writer = BitStream.Writer(bytes);
        foreach (int value in new[] { 0, 1, -1, 2 })
        {
            writer.Golomb(value);
        }

        Assert.Equal([0b1010_0110, 0b0100_0000], bytes);
    }

    [Fact]
    public void FieldsReadBackRoundedAndClamped()
    {
        byte[] bytes = new byte[24];
        BitStream writer = BitStream.Writer(bytes);
        writer.Unsigned(0x12345, 12);
        writer.Fixed(-3.14159, 0.25, 6);
        writer.Fixed(1e9, 0.25, 6);
        writer.Single(Math.E);
        writer.Golomb(int.MinValue);

        BitStream reader = BitStream.Reader(bytes);
        Assert.Equal(0x345, reader.Unsigned(0, 12));
        Assert.Equal(-3.25, reader.Fixed(0, 0.25, 6));
        Assert.Equal(7.75, reader.Fixed(0, 0.25, 6));
        Assert.Equal(MathF.E, reader.Single(0));
        Assert.Equal(-(1 << 24), reader.Golomb(0));
    }

    [Fact]
    public void ReadingPastTheEndGivesZerosAndSaysSo()
    {
        BitStream reader = BitStream.Reader([0xFF]);
        Assert.Equal(0xFF0, reader.Unsigned(0, 12));
        Assert.True(reader.Overrun);
    }
}
