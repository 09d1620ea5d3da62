using System.IO.Hashing;
using Radio.Hosting.Recording;
using Radio.Link.Delivery;

namespace Radio.Lab.Replay;

/// <summary>Takes as many bytes at each call as the recorded sink did, and checks them against its checksums.</summary>
internal sealed class ReplayedSink(JournalReader? journal, Stream output) : IPayloadSink
{
    private readonly Crc32 _crc = new();
    private (long Bytes, uint Crc) _recorded;

    public long Bytes { get; private set; }

    public bool Completed { get; private set; }

    public int Write(ReadOnlySpan<byte> bytes)
    {
        JournalEntry? entry = Next();
        if (entry is { Call: JournalCall.TookPart, Count: int room } && room < bytes.Length)
        {
            bytes = bytes[..room];
        }

        output.Write(bytes);

        // A replay may run on a little beyond the recorded run, so the checksum stops at the journal's end.
        if (entry is not null || Bytes < _recorded.Bytes)
        {
            _crc.Append(entry is null ? bytes[..(int)Math.Min(bytes.Length, _recorded.Bytes - Bytes)] : bytes);
        }

        Bytes += bytes.Length;
        return bytes.Length;
    }

    public void Complete() => Completed = true;

    /// <summary>
    /// After the run: how many bytes the recorded node delivered, and whether the replay delivered those same bytes.
    /// </summary>
    public (long RecordedBytes, bool Same) Compare()
    {
        while (Next() is not null)
        {
        }

        return (_recorded.Bytes, Bytes >= _recorded.Bytes && _crc.GetCurrentHashAsUInt32() == _recorded.Crc);
    }

    private JournalEntry? Next()
    {
        JournalEntry? entry = journal?.Next(JournalTrack.Sink);
        _recorded = entry is { } took ? (_recorded.Bytes + took.Count, took.Crc) : _recorded;
        return entry;
    }
}
