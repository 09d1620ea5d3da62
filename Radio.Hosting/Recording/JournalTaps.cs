using System.IO.Hashing;
using Radio.Link.Delivery;

namespace Radio.Hosting.Recording;

/// <summary>Takes one entry for the journal, with the bytes that follow it.</summary>
internal delegate void JournalNote(JournalEntry entry, ReadOnlySpan<byte> bytes);

/// <summary>Notes what a source answers, so that a replay can give a node the same bytes at the same moments.</summary>
internal sealed class JournalledSource(IPayloadSource source, JournalNote note) : IPayloadSource
{
    private int _denials;
    private bool _ended;

    public bool Ended
    {
        get
        {
            if (!_ended)
            {
                _ended = source.Ended;
                if (_ended)
                {
                    note(new(JournalCall.Ended, _denials), default);
                }

                _denials++;
            }

            return _ended;
        }
    }

    public int Read(Span<byte> destination)
    {
        int count = source.Read(destination[..Math.Min(destination.Length, JournalEntry.MostReadBytes)]);
        note(new(JournalCall.Read, count, Crc32.HashToUInt32(destination[..count])), destination[..count]);
        _denials = 0;
        return count;
    }
}

/// <summary>
/// Notes how much a sink takes, which steers the node's acknowledgements, and a checksum to hold a replay against.
/// </summary>
internal sealed class JournalledSink(IPayloadSink sink, JournalNote note) : IPayloadSink
{
    private readonly Crc32 _crc = new();

    public int Write(ReadOnlySpan<byte> bytes)
    {
        int count = sink.Write(bytes);
        _crc.Append(bytes[..count]);
        JournalCall call = count == bytes.Length ? JournalCall.TookAll : JournalCall.TookPart;
        note(new(call, count, _crc.GetCurrentHashAsUInt32()), default);
        return count;
    }

    public void Complete() => sink.Complete();
}
