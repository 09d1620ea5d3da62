using Radio.Dsp.Estimation;
using Radio.Link;
using Radio.Link.Frames;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Dsp.Estimation;

public class NoiseEstimatorTests
{
    // As when a board's DC has not been removed yet: every symbol with a pilot near it is spoilt, and teaches nothing.
    [Fact]
    public void SubcarriersThatTheFirstFramesHidAreNotTakenForSilent()
    {
        Random random = new(2);
        FrameLayout layout = new(AirInterface.Newest, inBand: false);
        Pilots pilots = layout.Pilots(Station.Relay);
        int[] columns = [.. pilots.Columns];
        bool IsNearCentre(int pilot) => columns
            .Skip(pilot - (pilot % pilots.PerSymbol)).Take(pilots.PerSymbol).Any(column => column is >= 96 and < 112);

        NoiseEstimator noise = new(layout.DataSymbols);
        for (int frame = 0; frame < 40; frame++)
        {
            float Residual(int pilot) => Signals.Gaussian(random, frame < 4 && IsNearCentre(pilot) ? 500 : 1).Power;
            noise.Add(columns, [.. Enumerable.Range(0, columns.Length).Select(Residual)], noise.Profile);
            noise.EndFrame(floor: 1);
            Assert.All(noise.Colour.ToArray(), factor => Assert.InRange(factor, 0.7, 1.4));
        }

        Assert.True(noise.Profile.IsWhite);
        Assert.False(noise.Profile.HasBursts);
    }
}
