using Radio.Dsp.Parallel;
using Radio.Tests.Support;

namespace Radio.Tests.Dsp.Parallel;

public class WorkPaceTests
{
    [Theory]
    [InlineData(0.3, 1, true)]
    [InlineData(9, 1, false)]
    [InlineData(0.3, 3, false)]
    public void OnlyOneCallerThatNeverPausesKeepsAHelperAwake(double frameGapMs, int callers, bool expected)
    {
        const int LayersPerFrame = 6;
        ManualClock clock = new();
        WorkPace pace = new(clock);
        for (int layer = 0; layer < 10 * LayersPerFrame; layer++)
        {
            clock.Now += TimeSpan.FromMilliseconds(layer % LayersPerFrame == 0 ? frameGapMs : 0.05);
            pace.Start(caller: layer % callers);
            clock.Now += TimeSpan.FromMilliseconds(2);
            pace.Finish();
        }

        Assert.Equal(expected, pace.IsBackToBack);
        clock.Now += TimeSpan.FromMilliseconds(2);
        Assert.False(pace.IsBackToBack);
    }
}
