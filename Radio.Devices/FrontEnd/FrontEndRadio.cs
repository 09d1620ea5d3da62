using Radio.Dsp;
using Radio.Dsp.FrontEnd;

namespace Radio.Devices.FrontEnd;

/// <summary>
/// Turns a converter's raw samples (full scale ±1) into a steady stream: it steers the gain and divides it out again,
/// and removes DC and the mirror image. It changes its mind only between blocks of counted samples, so the result
/// does not depend on how the reads were cut.
/// </summary>
internal sealed class FrontEndRadio : IRadio
{
    private const int LongestBlock = 4096;

    private readonly IRadio raw;
    private readonly GainSteering steering;
    private readonly ClippingAlarm alarm;
    private readonly DcEstimator dc = new();
    private readonly ImageEstimator image = new();
    private readonly Complex32[] block = new Complex32[LongestBlock];
    private Correction correction = new(default, default, 1);
    private int blockLength = WindowStatistics.Length;
    private int filled;
    private long clippedSamples;
    private volatile bool hasSent;

    /// <param name="raw">The radio to wrap, which is disposed with this one.</param>
    /// <param name="gain">Its receive gain, if it has one.</param>
    /// <param name="automaticGain">Whether to steer that gain.</param>
    /// <param name="warn">Takes warnings for the user.</param>
    /// <param name="settleSamples">How many samples taken at the old gain may still arrive after a change.</param>
    public FrontEndRadio(IRadio raw, IReceiveGain? gain, bool automaticGain, Action<string> warn, int settleSamples = 0)
    {
        this.raw = raw;
        steering = new GainSteering(automaticGain ? gain : null, settleSamples);
        alarm = new ClippingAlarm(raw.Info, warn);
    }

    public RadioInfo Info => raw.Info;

    public RadioCounters Counters => raw.Counters with { ClippedSamples = Volatile.Read(ref clippedSamples) };

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        Span<Complex32> room = block.AsSpan(filled, Math.Min(destination.Length, blockLength - filled));
        RadioRead read = raw.Read(room, cancellation);
        correction.Apply(room[..read.Count], destination);
        filled += read.Count;
        if (filled == blockLength)
        {
            LearnFromBlock();
            filled = 0;
        }

        return read;
    }

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        if (!hasSent && Silence.Leading(samples) < samples.Length)
        {
            hasSent = true;
        }

        raw.Write(samples, firstSample, cancellation);
    }

    public void Dispose() => raw.Dispose();

    private void LearnFromBlock()
    {
        for (int start = 0; start < blockLength; start += WindowStatistics.Length)
        {
            WindowStatistics window = WindowStatistics.Measure(block.AsSpan(start), correction.Dc);
            Volatile.Write(ref clippedSamples, clippedSamples + window.ClippedSamples);
            dc.Add(window);
            image.Add(window);
            steering.Add(window);
            if (!steering.CanDrop)
            {
                alarm.Add(window, steering.IsAutomatic, hasSent);
            }
        }

        // The offset moves with the gain. Short blocks bring the first new estimates into use sooner.
        if (steering.Steer())
        {
            dc.Restart();
            blockLength = WindowStatistics.Length;
        }
        else
        {
            blockLength = Math.Min(2 * blockLength, LongestBlock);
        }

        correction = new Correction(dc.Dc, image.Image, steering.Scale);
    }
}
