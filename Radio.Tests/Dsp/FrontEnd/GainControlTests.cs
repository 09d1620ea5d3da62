using Radio.Dsp;
using Radio.Dsp.FrontEnd;

namespace Radio.Tests.Dsp.FrontEnd;

public class GainControlTests
{
    private readonly GainControl _control = new();

    [Fact]
    public void ASignalThatArrivesJustUnderTheLimitIsTurnedDownAtOnce()
    {
        Assert.Equal(0, StepAfterAHold(-15));
        Assert.Equal(GainControl.TargetDbfs + 10.2, StepAfterAHold(-10.2), 0.01);
    }

    [Fact]
    public void ASignalThatOnlyCreepsThereIsLeftAlone() =>
        Assert.All([-11.3, -10.8, -10.2, -11, -9.9], levelDbfs => Assert.Equal(0, StepAfterAHold(levelDbfs)));

    private double StepAfterAHold(double levelDbfs)
    {
        for (int samples = 0; samples < 1 << 17; samples += WindowStatistics.Length)
        {
            _control.Add(new WindowStatistics { Power = Decibels.ToPower(levelDbfs) });
        }

        return _control.TakeStepDb();
    }
}
