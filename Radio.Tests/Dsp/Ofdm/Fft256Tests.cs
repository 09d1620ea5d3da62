using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Radio.Dsp;
using Radio.Dsp.Ofdm;

namespace Radio.Tests.Dsp.Ofdm;

public class Fft256Tests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AgreesWithMathNet(bool inverse)
    {
        Random random = new(1);
        Cells input = new Cells(259).Slice(3, 256), output = new Cells(257).Slice(1, 256);
        Complex[] expected = new Complex[256];
        for (int i = 0; i < 256; i++)
        {
            input[i] = new(random.NextSingle() - 0.5f, random.NextSingle() - 0.5f);
            expected[i] = input[i].Wide;
        }

        if (inverse)
        {
            Fourier.Inverse(expected, FourierOptions.NoScaling);
            Fft256.Inverse(input.Re, input.Im, output.Re, output.Im);
        }
        else
        {
            Fourier.Forward(expected, FourierOptions.NoScaling);
            Fft256.Forward(input.Re, input.Im, output.Re, output.Im);
        }

        Assert.All(Enumerable.Range(0, 256), k => Assert.InRange((output[k].Wide - expected[k]).Magnitude, 0, 1e-5));
    }

    [Fact]
    public void RefusesAShortPlane() => Assert.Throws<ArgumentOutOfRangeException>(
        () => Fft256.Forward(new float[256], new float[256], new float[256], new float[255]));
}
