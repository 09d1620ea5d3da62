using System.Runtime.InteropServices;
using static Radio.Dsp.Interference.ToneMixer;

namespace Radio.Dsp.Interference;

/// <summary>
/// Finds tones and leaked carriers in a stream, and subtracts them before the FFT can smear them over the
/// subcarriers. While it knows of none it changes no sample. For one thread; the same calls give the same samples.
/// </summary>
internal sealed class ToneCanceller
{
    public const int BlockSamples = 4096;
    public const int MostTones = 12;

    // The search cannot tell two tones apart within this many of its bins. One tracker follows them as one that fades.
    private const double ResolutionBins = 1.5;

    // A tone that fades or switches has skirts, whose peaks are no tones of their own.
    private const double SkirtBins = 8;
    private const double SkirtShare = 0.03;

    // Two trackers this close have found the same tone, and would work against each other.
    private const double SameToneBins = 0.4;

    private readonly ToneSearch _search = new();
    private readonly List<ToneTracker> _tones = new(MostTones);

    // A segment that is partly lost teaches nothing, but the rest of it must still be cleaned.
    private readonly bool[] _lost = new bool[Segments];
    private readonly bool[] _empty = new bool[Segments];
    private long _nextSample;

    /// <summary>The tones that it follows, some of which may still be on trial.</summary>
    public IReadOnlyList<ToneTracker> Tones => _tones;

    /// <summary>Cleans a block in place. Zeros stand for lost samples.</summary>
    /// <param name="block">Exactly <see cref="BlockSamples"/> samples.</param>
    /// <param name="firstSample">Its place in the stream, which jumps over a gap of known length.</param>
    /// <param name="afterUnknownGap">An unknown number of samples was lost in or just before it.</param>
    public void Cancel(Span<Complex32> block, long firstSample, bool afterUnknownGap = false)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(block.Length, BlockSamples);
        long skipped = firstSample - _nextSample;
        _nextSample = firstSample + BlockSamples;
        FindLosses(block);

        // The search sees the tones that are known too. Otherwise a quick tracker could hide a neighbour from it.
        bool looked = _search.Offer(block, _lost, afterGap: skipped != 0 || afterUnknownGap);
        if (_tones.Count > 0)
        {
            Bridge(skipped, afterUnknownGap);
            Subtract(block);
        }

        if (looked)
        {
            DropFalseTones();
            AdoptCandidates();
        }
    }

    private static double BinsApart(double first, double second) =>
        Math.Abs(Math.IEEERemainder(first - second, 1)) / ToneSearch.BinCyclesPerSample;

    private void FindLosses(ReadOnlySpan<Complex32> block)
    {
        for (int segment = 0; segment < Segments; segment++)
        {
            ReadOnlySpan<Complex32> samples = block.Slice(segment * SegmentSamples, SegmentSamples);
            _lost[segment] = samples[0] == default || samples[^1] == default;
            _empty[segment] = samples[0] == default && samples[^1] == default;
        }
    }

    private void Bridge(long skipped, bool afterUnknownGap)
    {
        foreach (ToneTracker tone in _tones)
        {
            tone.Skip(skipped);
            if (afterUnknownGap)
            {
                tone.ForgetPhase();
            }
        }
    }

    private void Subtract(Span<Complex32> block)
    {
        if (!float.IsFinite(Floats.SumOfSquares(MemoryMarshal.Cast<Complex32, float>(block))))
        {
            Bridge(BlockSamples, afterUnknownGap: false);
            return;
        }

        foreach (ToneTracker tone in _tones)
        {
            tone.SubtractExpected(block, _empty);
        }

        // Tones on trial and steady ones go first, before a quick neighbour can take them for changes of its own.
        _tones.Sort(static (first, second) => first.Turn.CompareTo(second.Turn));
        foreach (ToneTracker tone in _tones)
        {
            tone.SubtractRest(block, _lost, _empty);
        }

        _tones.RemoveAll(static tone => tone.IsGone);
    }

    private void DropFalseTones()
    {
        for (int i = _tones.Count - 1; i >= 0; i--)
        {
            ToneTracker tone = _tones[i];
            tone.CompareWith(_search.PowerNear(tone.CyclesPerSample));
            if (HasStrongerTwin(tone))
            {
                _tones.RemoveAt(i);
            }
        }
    }

    private void AdoptCandidates()
    {
        foreach (ToneCandidate candidate in _search.Candidates)
        {
            if (_tones.Count < MostTones && !IsHidden(candidate))
            {
                _tones.Add(new ToneTracker(candidate));
            }
        }
    }

    private bool HasStrongerTwin(ToneTracker tone)
    {
        foreach (ToneTracker other in _tones)
        {
            if (other.Power > tone.Power && BinsApart(other.CyclesPerSample, tone.CyclesPerSample) < SameToneBins)
            {
                return true;
            }
        }

        return false;
    }

    private bool IsHidden(ToneCandidate candidate)
    {
        foreach (ToneTracker tone in _tones)
        {
            double reachBins = candidate.Power < SkirtShare * tone.Power ? SkirtBins : ResolutionBins;
            if (BinsApart(tone.CyclesPerSample, candidate.CyclesPerSample) < reachBins)
            {
                return true;
            }
        }

        return false;
    }
}
