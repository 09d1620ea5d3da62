using System.Runtime.InteropServices;

namespace Radio.Dsp.FrontEnd;

/// <summary>
/// When a board's own transmitter is on, which is while it is given anything but zeros. One thread may note what is
/// sent while another asks about what has been received, by the same count of samples.
/// </summary>
/// <param name="tailSamples">How long a burst counts for after its last sample.</param>
internal sealed class OwnBursts(int tailSamples)
{
    private readonly Lock _gate = new();
    private readonly List<(long From, long Until)> _bursts = [];

    public void Note(ReadOnlySpan<Complex32> sent, long firstSample)
    {
        for (int start = Silence.Leading(sent); start < sent.Length; start += Silence.Leading(sent[start..]))
        {
            int length = Silence.Until(sent[start..]);
            Add(firstSample + start, firstSample + start + length + tailSamples);
            start += length;
        }
    }

    /// <summary>Replaces each received sample that a burst covers.</summary>
    public void Overwrite(Span<Complex32> received, long firstSample, Action<Span<Complex32>> fill)
    {
        for (int done = 0; done < received.Length;)
        {
            Range covered = FirstWithin(firstSample + done, received.Length - done);
            fill(received[done..][covered]);
            done += covered.End.Value;
        }

        ForgetBefore(firstSample + received.Length);
    }

    /// <summary>Moves the samples that no burst covers to the front.</summary>
    /// <returns>How many they are.</returns>
    public int KeepHeard(Span<Complex32> received, long firstSample)
    {
        int kept = 0;
        for (int done = 0; done < received.Length;)
        {
            Range covered = FirstWithin(firstSample + done, received.Length - done);
            received.Slice(done, covered.Start.Value).CopyTo(received[kept..]);
            kept += covered.Start.Value;
            done += covered.End.Value;
        }

        return kept;
    }

    /// <summary>
    /// The first stretch of some samples that a burst covers; an empty one at their end if there is none.
    /// </summary>
    private Range FirstWithin(long firstSample, int count)
    {
        lock (_gate)
        {
            foreach ((long from, long until) in CollectionsMarshal.AsSpan(_bursts))
            {
                if (until > firstSample && from < firstSample + count)
                {
                    return (int)Math.Max(0, from - firstSample)..(int)Math.Min(count, until - firstSample);
                }
            }
        }

        return count..count;
    }

    /// <summary>Nobody will ask about earlier samples any more.</summary>
    private void ForgetBefore(long sample)
    {
        lock (_gate)
        {
            while (_bursts.Count > 0 && _bursts[0].Until <= sample)
            {
                _bursts.RemoveAt(0);
            }
        }
    }

    private void Add(long from, long until)
    {
        lock (_gate)
        {
            if (_bursts is [.., var last] && from <= last.Until)
            {
                _bursts[^1] = (last.From, until);
            }
            else
            {
                _bursts.Add((from, until));
            }
        }
    }
}
