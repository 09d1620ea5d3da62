using Radio.Devices;
using Radio.Devices.SigMF;
using Radio.Dsp;
using Radio.Hosting.Recording;
using Radio.Link.Control;

namespace Radio.Lab.Replay;

/// <summary>
/// A radio that receives a recording, and holds whatever the station sends against what it sent at the time.
/// </summary>
internal sealed class RecordedRadio(SampleFile received, SampleFile? sent, RadioInfo info, JournalReader? journal)
    : IRadio, ITimingWitness
{
    /// <summary>
    /// A station works through a counted gap, so a longer one than this is passed off as a gap of unknown length.
    /// </summary>
    private const long MostCountedGap = 1 << 28;

    /// <summary>
    /// Another processor may round differently; a different bit anywhere in a symbol gives far more than this.
    /// </summary>
    private const float MostErrorPower = 1e-6f;

    private readonly Complex32[] _expected = new Complex32[4096];
    private readonly long _comparedEnd = sent is null ? 0 : UnbrokenEnd(sent);
    private int _capture;
    private long _offset;
    private long _streamEnd;
    private long _skipped;
    private long _gapSamples;
    private bool _decision;
    private long _decisionsLeft = NextRun(journal);

    public RadioInfo Info { get; } = info with { Paced = false };

    public RadioCounters Counters => new() { DroppedSamples = Interlocked.Read(ref _gapSamples) };

    public long SamplesRead { get; private set; }

    public long ComparedSamples { get; private set; }

    /// <summary>The first place in the transmit stream at which the station departed from the recording.</summary>
    public long? FirstDifference { get; private set; }

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (_capture == received.Metadata.Captures.Count)
        {
            return new(0, _streamEnd);
        }

        Capture current = received.Metadata.Captures[_capture];
        long gap = current.StreamIndex + _offset - _skipped - _streamEnd;
        bool unknown = gap > MostCountedGap || (_offset == 0 && current.Gap == GapKind.Unknown);
        Interlocked.Add(ref _gapSamples, gap);
        _skipped += gap > MostCountedGap ? gap : 0;

        int count = (int)Math.Min(destination.Length, received.LengthOf(_capture) - _offset);
        received.Read(current.FileIndex + _offset, destination[..count]);
        RadioRead read = new(count, current.StreamIndex + _offset - _skipped, unknown);
        _streamEnd = read.FirstSample + count;
        SamplesRead += count;
        _offset += count;
        if (_offset == received.LengthOf(_capture))
        {
            (_capture, _offset) = (_capture + 1, 0);
        }

        return read;
    }

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        samples = samples[..(int)Math.Clamp(_comparedEnd - firstSample, 0, samples.Length)];
        for (int first = 0; first < samples.Length && FirstDifference is null; first += _expected.Length)
        {
            int count = Math.Min(_expected.Length, samples.Length - first);
            sent!.ReadStream(firstSample + first, _expected.AsSpan(0, count));
            ComparedSamples += count;
            for (int n = 0; n < count; n++)
            {
                if ((samples[first + n] - _expected[n]).Power > MostErrorPower)
                {
                    FirstDifference = firstSample + first + n;
                    break;
                }
            }
        }
    }

    public bool Settle(bool observed)
    {
        while (_decisionsLeft == 0)
        {
            (_decision, _decisionsLeft) = (!_decision, NextRun(journal));
        }

        _decisionsLeft--;
        return _decision;
    }

    /// <summary>The files are the caller's.</summary>
    public void Dispose()
    {
    }

    private static long NextRun(JournalReader? journal) => journal?.Next(JournalTrack.Timing)?.Count ?? long.MaxValue;

    /// <summary>Where the recorder first lost samples, or else the end.</summary>
    private static long UnbrokenEnd(SampleFile file)
    {
        IReadOnlyList<Capture> captures = file.Metadata.Captures;
        int whole = captures.TakeWhile(capture => capture.Gap != GapKind.Unrecorded).Count();
        return whole == 0 ? 0 : captures[whole - 1].StreamIndex + file.LengthOf(whole - 1);
    }
}
