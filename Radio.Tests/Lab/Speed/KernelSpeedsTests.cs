using Radio.Lab.Speed;

namespace Radio.Tests.Lab.Speed;

public class KernelSpeedsTests
{
    [Fact]
    public void MeasuresEveryRate()
    {
        var speeds = KernelSpeeds.Measure(seconds: 0);
        Assert.Equal(["1/3", "1/2", "2/3", "5/6"], speeds.LdpcDecodeMbps.Keys);
        Assert.Equal(speeds.LdpcDecodeMbps.Keys, speeds.LdpcEncodeMbps.Keys);
        Assert.All(
            [.. speeds.LdpcDecodeMbps.Values, .. speeds.LdpcEncodeMbps.Values, speeds.FftNanoseconds],
            value => Assert.True(double.IsNormal(value)));
    }
}
