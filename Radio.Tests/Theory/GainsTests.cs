using Radio.Theory;

namespace Radio.Tests.Theory;

public class GainsTests
{
    [Theory]
    [InlineData("-3,5,5.5,10")]
    [InlineData(" \u22123, +5 ,5.5 dB,1e1dB ")]
    public void ReadsGainsAsPeopleTypeThem(string text) => Assert.Equal(new Gains(-3, 5, 5.5, 10), Gains.Parse(text));

    [Fact]
    public void SixGainsAreInThePapersOrder()
    {
        var gains = Gains.Parse("0,10,20,30,-10,40");
        double[] powers = [gains.G1, gains.G2, gains.G3, gains.G4, gains.G5, gains.G6];
        Assert.Equal([1, 10, 100, 1000, 0.1, 10_000], powers.Select(power => Math.Round(power, 9)));
        Assert.Equal("0,10,20,30,-10,40", gains.ToString());
        Assert.Equal("10,0,30,20,40,-10", gains.Mirrored().ToString());
    }

    [Theory]
    [InlineData("", "four or six")]
    [InlineData("1,2,3,4,5", "four or six")]
    [InlineData("1,2,3,4,5,6,7,8,9", "four or six")]
    [InlineData("1,,3,4", "h2")]
    [InlineData("1,2,NaN,4", "h3")]
    [InlineData("1,2,3,1e999", "h4")]
    [InlineData("1,2,3,4,101,6", "-100 to 100")]
    public void SaysWhatIsWrong(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<FormatException>(() => Gains.Parse(text)).Message);
}
