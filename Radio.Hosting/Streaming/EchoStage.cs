using Radio.Dsp;
using Radio.Dsp.Cancellation;

namespace Radio.Hosting.Streaming;

/// <summary>Removes a station's own echo from its blocks.</summary>
internal sealed class EchoStage(bool sharedClock, CancellerTuning tuning)
{
    private readonly SelfInterferenceCanceller _canceller = new(sharedClock, tuning);

    /// <summary>The end of the sent samples that a block's echo can depend on.</summary>
    public static long NeededFor(ReceivedBlock block) =>
        block.FirstSample + ReceivedBlock.Length + SelfInterferenceCanceller.LookaheadSamples;

    public void Sent(ReadOnlySpan<Complex32> samples, long firstSample) => _canceller.Sent(samples, firstSample);

    public void Cancel(ReceivedBlock block)
    {
        if (block.AfterUnknownGap)
        {
            _canceller.Reacquire();
        }

        _canceller.Cancel(block.Samples, block.FirstSample);
        block.Canceller = _canceller.Status;
    }
}
