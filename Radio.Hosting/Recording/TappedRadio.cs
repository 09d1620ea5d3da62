using System.Runtime.InteropServices;
using Radio.Devices;
using Radio.Devices.SigMF;
using Radio.Dsp;

namespace Radio.Hosting.Recording;

/// <summary>A radio that also queues a copy of both streams for the disk.</summary>
internal sealed class TappedRadio(IRadio radio, RecordQueue queue, JournalNote note)
    : RadioWrapper(radio), ITimingWitness
{
    private const int PieceSamples = 8192;

    /// <summary>Per stream: the gap that the next recorded samples follow.</summary>
    private readonly GapKind[] _gaps = new GapKind[2];

    private Exception? _failure;
    private long _unrecordedSamples;
    private bool _decision;
    private int _sameDecisions;

    public long UnrecordedSamples => Interlocked.Read(ref _unrecordedSamples);

    /// <summary>Ends the station's run at its next read.</summary>
    public void Fail(Exception failure) => Volatile.Write(ref _failure, failure);

    public Exception? TakeFailure() => Interlocked.Exchange(ref _failure, null);

    public override RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        if (TakeFailure() is { } failure)
        {
            throw failure;
        }

        RadioRead read = base.Read(destination, cancellation);
        if (read.AfterUnknownGap)
        {
            _gaps[(int)RecordTarget.Received] = GapKind.Unknown;
        }

        Record(RecordTarget.Received, destination[..read.Count], read.FirstSample);
        return read;
    }

    public override void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        base.Write(samples, firstSample, cancellation);
        Record(RecordTarget.Sent, samples, firstSample);
    }

    public bool Settle(bool observed)
    {
        // A run too long to count is broken by an empty run of the other answer.
        while (observed != _decision || _sameDecisions == int.MaxValue)
        {
            note(new(JournalCall.Turned, _sameDecisions), default);
            _decision = !_decision;
            _sameDecisions = 0;
        }

        _sameDecisions++;
        return observed;
    }

    private void Record(RecordTarget target, ReadOnlySpan<Complex32> samples, long firstSample)
    {
        ref GapKind gap = ref _gaps[(int)target];
        for (int first = 0; first < samples.Length; first += PieceSamples)
        {
            ReadOnlySpan<Complex32> piece = samples.Slice(first, Math.Min(PieceSamples, samples.Length - first));
            ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(piece);
            if (queue.TryAdd(new(target, bytes.Length, firstSample + first, gap), bytes))
            {
                gap = GapKind.Counted;
            }
            else
            {
                gap = GapKind.Unrecorded;
                Interlocked.Add(ref _unrecordedSamples, piece.Length);
            }
        }
    }
}
