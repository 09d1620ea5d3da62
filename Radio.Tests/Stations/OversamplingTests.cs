using Radio.Devices.FrontEnd;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;

namespace Radio.Tests.Stations;

public class OversamplingTests
{
    [Theory]
    [InlineData(4, false)]
    [InlineData(3, true)]
    public void TheFiltersCostUnderATenthOfABit(int factor, bool offsetTuning)
    {
        ExchangeSettings plain = Exchanges.At("25,22,28,25", "amplify", seconds: 0.15);
        RunResult before = plain.Run();
        RunResult after =
            (plain with { Medium = plain.Medium with { Oversampling = new Oversampling(factor, offsetTuning) } }).Run();

        after.Reaches(before.Ab.Rate.Value - 0.1, before.Ba.Rate.Value - 0.1);
    }
}
