using System.Runtime.CompilerServices;

namespace Radio.Dsp.Resampling;

/// <summary>
/// Shifts a stream down, filters and decimates it. Slow sample n stands for the moment of fast sample n·factor, and
/// the result does not depend on how the input is cut.
/// </summary>
/// <param name="factor">Fast samples in a slow one.</param>
/// <param name="shiftQuarters">How far above the centre the signal lies, in quarters of the slow rate.</param>
internal sealed class DownConverter(int factor, int shiftQuarters)
{
    public const int LongestOutput = 1024;

    private const int Reach = PolyphaseFilter.Reach;
    private const int Columns = LongestOutput + (2 * PolyphaseFilter.TapsPerBranch);

    private readonly PolyphaseFilter _filter = PolyphaseFilter.ForDecimation(factor);
    private readonly Mixer _mixer = new(-shiftQuarters, 4 * factor);

    /// <summary>The shifted input, from fast sample (NextOutput - Reach)·factor on.</summary>
    private readonly Complex32[] _input = new Complex32[Columns * factor];
    private readonly Complex32[] _branch = new Complex32[Columns];
    private readonly Complex32[] _sums = new Complex32[LongestOutput];
    private long _nextInput;

    /// <summary>The slow sample that comes out next.</summary>
    public long NextOutput { get; private set; }

    /// <summary>The slow samples that can be taken now.</summary>
    public int Ready => (int)Math.Max(0, (_nextInput / factor) - Reach + 1 - NextOutput);

    private int Held => (int)(_nextInput - ((NextOutput - Reach) * factor));

    /// <summary>The fast samples still needed for so many slow ones, of at most <see cref="LongestOutput"/>.</summary>
    public int InputFor(int outputs) => (int)(((NextOutput + outputs - 1 + Reach) * factor) - _nextInput);

    /// <summary>
    /// Call it only while nothing is ready. After a gap the filter starts anew, and the output jumps likewise.
    /// </summary>
    public void Add(ReadOnlySpan<Complex32> samples, long firstSample)
    {
        if (firstSample > _nextInput)
        {
            _nextInput = firstSample;
            NextOutput = (firstSample + factor - 1) / factor;
            Array.Clear(_input, 0, Held);
        }

        Span<Complex32> room = _input.AsSpan(Held, samples.Length);
        samples.CopyTo(room);
        _mixer.Shift(room, _nextInput);
        _nextInput += samples.Length;
    }

    /// <returns>The number of samples written.</returns>
    public int Take(Span<Complex32> destination)
    {
        int count = Math.Min(Math.Min(Ready, LongestOutput), destination.Length);
        Span<Complex32> sums = _sums.AsSpan(0, PolyphaseFilter.WholeRuns(count));
        sums.Clear();
        for (int phase = 0; phase < factor; phase++)
        {
            Deinterleave(_input.AsSpan(phase), factor, _branch.AsSpan(0, count + PolyphaseFilter.TapsPerBranch - 1));
            _filter.Accumulate(phase, _branch, sums);
        }

        sums[..count].CopyTo(destination);
        NextOutput += count;
        _input.AsSpan(count * factor, Held).CopyTo(_input);
        return count;
    }

    [MethodImpl(Hot.Kernel)]
    private static void Deinterleave(ReadOnlySpan<Complex32> samples, int stride, Span<Complex32> branch)
    {
        for (int n = 0; n < branch.Length; n++)
        {
            branch[n] = samples[n * stride];
        }
    }
}
