using System.Runtime.CompilerServices;
using Radio.Dsp.Estimation;

namespace Radio.Dsp.Interference;

/// <summary>
/// Measures how much of the signal around a suspected tone is pilots. Pilots repeat in every frame, so their
/// spectrum is a comb of true lines, and subtracting one would bend the receiver's phase reference. They give
/// themselves away by correlating with themselves at one lag only, which is the frame's length.
/// </summary>
internal sealed class PilotShare
{
    // It listens for about eight frames, and then rests, because its sums cost as much as ten blocks of a tone.
    private const int Blocks = 48;
    private const int RestBlocks = 200;

    // In segments: from half of today's frame to twice it.
    private const int ShortestFrame = 48;
    private const int LongestFrame = 192;

    // How far the highest correlation stands above the median: for noise, and for pilots alone in the worst case,
    // where the frame ends in the middle of a segment.
    private const float PeakOfNoise = 0.07f;
    private const float PeakOfPilots = 0.7f;

    private readonly Complex32[] _series = new Complex32[Blocks * ToneMixer.Segments];
    private int _count;
    private int _blocksToRest;

    /// <summary>From 0 to 1, as last measured, or null before the first time.</summary>
    public float? Value { get; private set; }

    public void Add(ReadOnlySpan<ToneMeasurement> block)
    {
        if (_blocksToRest > 0)
        {
            _blocksToRest--;
            return;
        }

        foreach (ToneMeasurement measured in block)
        {
            _series[_count++] = measured.Amplitude * (1 / MathF.Sqrt(measured.Variance));
        }

        if (_count == _series.Length)
        {
            Value = Math.Clamp((PeakCorrelation() - PeakOfNoise) / (PeakOfPilots - PeakOfNoise), 0, 1);
            _count = 0;
            _blocksToRest = RestBlocks;
        }
    }

    // Tones correlate at every lag, so taking off the median leaves them out.
    [MethodImpl(Hot.Kernel)]
    private float PeakCorrelation()
    {
        Span<float> correlations = stackalloc float[LongestFrame - ShortestFrame];
        for (int i = 0; i < correlations.Length; i++)
        {
            correlations[i] = Correlation(ShortestFrame + i);
        }

        float median = RecentValues.Quantile(correlations, 0.5);
        return (Floats.Max(correlations) - median) / Math.Max(Correlation(0) - median, float.Epsilon);
    }

    [MethodImpl(Hot.Kernel)]
    private float Correlation(int lag)
    {
        Complex32 sum = default;
        for (int n = lag; n < _series.Length; n++)
        {
            sum += _series[n] * _series[n - lag].Conjugate;
        }

        return MathF.Sqrt(sum.Power) / (_series.Length - lag);
    }
}
