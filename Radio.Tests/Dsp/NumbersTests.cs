using Radio.Dsp;

namespace Radio.Tests.Dsp;

public sealed class NumbersTests
{
    [Theory]
    [InlineData(-0.04, "0.0")]
    [InlineData(0, "0.0")]
    [InlineData(-0.06, "-0.1")]
    [InlineData(29.97, "30.0")]
    public void ALevelIsRoundedToATenthAndZeroHasNoSign(double db, string expected) =>
        Assert.Equal(expected, Numbers.Level(db));
}
