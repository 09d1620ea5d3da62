using Radio.Devices;
using Radio.Dsp;

namespace Radio.Hosting.Streaming;

/// <summary>
/// Cuts a radio's stream into blocks whose first samples are multiples of their length. Zeros stand for the part of a
/// block that was lost, and whole lost blocks are skipped.
/// </summary>
internal sealed class BlockReader(IRadio radio)
{
    // A read that followed a gap, and so landed in the wrong place, waits here.
    private readonly Complex32[] _afterGap = new Complex32[ReceivedBlock.Length];
    private RadioRead _waiting;
    private int _waitingFrom;
    private long _position;

    /// <summary>Fills the next block. Returns false if the stream ends first.</summary>
    public bool Read(ReceivedBlock block, CancellationToken stopping)
    {
        int filled = (int)(_position % ReceivedBlock.Length);
        block.FirstSample = _position - filled;
        block.AfterUnknownGap = false;
        block.Samples.AsSpan(0, filled).Clear();
        while (_position < block.FirstSample + ReceivedBlock.Length)
        {
            Span<Complex32> room = block.Samples.AsSpan((int)(_position - block.FirstSample));
            RadioRead read = _waiting.Count > 0 ? TakeWaiting(room) : radio.Read(room, stopping);
            if (read.Count == 0)
            {
                return false;
            }

            if (read.FirstSample > _position)
            {
                SkipTo(read, room);
            }
            else
            {
                block.AfterUnknownGap |= read.AfterUnknownGap;
                _position += read.Count;
            }
        }

        return true;
    }

    private void SkipTo(RadioRead read, Span<Complex32> room)
    {
        room[..read.Count].CopyTo(_afterGap);
        room.Clear();
        _waiting = read;
        _waitingFrom = 0;
        _position = read.FirstSample;
    }

    private RadioRead TakeWaiting(Span<Complex32> room)
    {
        int count = Math.Min(_waiting.Count, room.Length);
        _afterGap.AsSpan(_waitingFrom, count).CopyTo(room);
        _waitingFrom += count;
        _waiting = _waiting with { Count = _waiting.Count - count };
        return new RadioRead(count, _position, _waiting.AfterUnknownGap);
    }
}
