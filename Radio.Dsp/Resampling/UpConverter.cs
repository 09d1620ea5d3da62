using System.Runtime.CompilerServices;

namespace Radio.Dsp.Resampling;

/// <summary>
/// Interpolates a stream and shifts it up. Fast sample n·factor stands for the moment of slow sample n, so the output
/// ends <see cref="PolyphaseFilter.Reach"/> slow samples before the input does.
/// </summary>
/// <param name="factor">Fast samples in a slow one.</param>
/// <param name="shiftQuarters">The shift, in quarters of the slow rate.</param>
internal sealed class UpConverter(int factor, int shiftQuarters)
{
    public const int LongestInput = 1024;

    private const int HistorySamples = PolyphaseFilter.TapsPerBranch - 1;

    private readonly PolyphaseFilter _filter = PolyphaseFilter.ForInterpolation(factor);
    private readonly Mixer _mixer = new(shiftQuarters, 4 * factor);
    private readonly Complex32[] _input = new Complex32[HistorySamples + LongestInput];
    private readonly Complex32[] _branch = new Complex32[LongestInput];
    private readonly Complex32[] _output = new Complex32[LongestInput * factor];

    /// <summary>The slow sample that is due next. Move it on only after enough zeros to empty the filter.</summary>
    public long NextInput { get; set; }

    /// <summary>The fast sample that comes out next. Nothing comes before sample zero.</summary>
    public long NextOutput => Math.Max(0, NextInput - PolyphaseFilter.Reach) * factor;

    /// <summary>Takes at most <see cref="LongestInput"/> samples. The result is good until the next call.</summary>
    public ReadOnlySpan<Complex32> Convert(ReadOnlySpan<Complex32> samples)
    {
        samples.CopyTo(_input.AsSpan(HistorySamples));
        Span<Complex32> branch = _branch.AsSpan(0, PolyphaseFilter.WholeRuns(samples.Length));
        for (int phase = 0; phase < factor; phase++)
        {
            branch.Clear();
            _filter.Accumulate(phase, _input, branch);
            Interleave(branch[..samples.Length], factor, _output.AsSpan(phase));
        }

        _input.AsSpan(samples.Length, HistorySamples).CopyTo(_input);
        long first = NextOutput;
        NextInput += samples.Length;
        Span<Complex32> output = _output.AsSpan(0, samples.Length * factor)[^(int)(NextOutput - first)..];
        _mixer.Shift(output, first);
        return output;
    }

    [MethodImpl(Hot.Kernel)]
    private static void Interleave(ReadOnlySpan<Complex32> branch, int stride, Span<Complex32> destination)
    {
        for (int n = 0; n < branch.Length; n++)
        {
            destination[n * stride] = branch[n];
        }
    }
}
