using MathNet.Numerics.Distributions;
using Radio.Dsp.Ofdm;
using Radio.Link;
using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Node.Uplink;

namespace Radio.Tests.Node;

public class UplinkClockTests
{
    private const int RoundTripFrames = 36;
    private const double ClockError = 20e-6, ScatterSamples = 0.005;

    // A sum of lattices at 30 dB needs the uplinks within about 0.02 sample of each other.
    // Version 1 learnt the rate again, and its replays must still do so.
    [Fact]
    public void AJumpLeavesTheClocksRateKnownSoThatTheFirstFramesAfterItFit()
    {
        Assert.InRange(LargestErrorAfterAJump(AirInterface.Newest), 0, 0.02);
        Assert.InRange(LargestErrorAfterAJump(AirInterface.Version1), 0.04, 1);
    }

    private static double LargestErrorAfterAJump(AirInterface air)
    {
        const int jumpFrame = 300;
        double largestSamples = 0;
        FrameLayout layout = new(air, inBand: false);
        UplinkClock clock = new(layout);
        Random random = new(1);
        Queue<ArrivalReport> reports = new(new ArrivalReport[RoundTripFrames]);
        long end = 0;
        for (int frame = 0; frame < jumpFrame + (3 * RoundTripFrames); frame++)
        {
            ArrivalReport heard = reports.Dequeue();
            clock.Hear(new NodeNotice(1, Locked: true, heard, default), heard.Slot);
            FrameTiming timing = clock.Next(end, heardSample: 0).Timing;
            end = (long)timing.Start + layout.Samples;

            double arrival = (timing.Start * (1 + ClockError)) + (frame < jumpFrame ? 0 : 5000.3);
            long slot = (long)Math.Round(arrival / layout.Samples);
            double lateSamples = arrival - (slot * layout.Samples);
            double measured = Normal.Sample(random, lateSamples, ScatterSamples);
            reports.Enqueue(new(ArrivalQuality.Tracked, clock.Serial, slot, measured, 0, 0));
            clock.Depart(timing, headerRow: 0, layout);
            if (frame >= jumpFrame + RoundTripFrames)
            {
                largestSamples = Math.Max(largestSamples, Math.Abs(lateSamples));
            }
        }

        return largestSamples;
    }
}
