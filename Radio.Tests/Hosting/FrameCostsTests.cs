using Radio.Hosting.Streaming;

namespace Radio.Tests.Hosting;

public class FrameCostsTests
{
    private const int FrameSamples = 24_000;

    [Fact]
    public void OnlyUsualDecodedFramesSetTheRateThatCouldBeHeld()
    {
        FrameCosts costs = new(FrameSamples);
        long end = 0;
        void Pass(int frames, double seconds, bool? decoded)
        {
            for (int frame = 0; frame < frames; frame++)
            {
                if (decoded is bool outcome)
                {
                    costs.NoteFrame(outcome);
                }

                costs.AddBlock(seconds, end += FrameSamples);
            }
        }

        // A search for the link, and first frames that load code.
        Pass(500, 0.001, decoded: null);
        Pass(3, 0.1, decoded: true);
        Assert.Null(costs.HoldableHz);

        Pass(200, 0.0005, decoded: false);
        Pass(60, 0.003, decoded: true);
        Assert.Equal(0.85 * 8e6, costs.HoldableHz!.Value, tolerance: 1e3);
    }
}
