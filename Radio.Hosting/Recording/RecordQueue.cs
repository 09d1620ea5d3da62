using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Radio.Devices.SigMF;
using Radio.Hosting.Reporting;

namespace Radio.Hosting.Recording;

/// <summary>Where an item is bound for.</summary>
internal enum RecordTarget
{
    Received,
    Sent,
    Journal,
}

/// <summary>Stands before an item's bytes in a <see cref="RecordBatch"/>.</summary>
internal readonly record struct RecordHeader(
    RecordTarget Target, int Bytes, long FirstSample = 0, GapKind Gap = GapKind.Counted);

/// <summary>Items on their way to the disk, end to end in one buffer.</summary>
internal sealed class RecordBatch(int capacityBytes)
{
    public static readonly int HeaderBytes = Unsafe.SizeOf<RecordHeader>();

    public byte[] Bytes { get; } = GC.AllocateUninitializedArray<byte>(capacityBytes);

    public int Length { get; set; }

    public List<FrameMark> Frames { get; } = new(256);
}

/// <summary>
/// Hands a station's samples to the thread that writes them: one batch fills while the other is written. A disk
/// that falls behind therefore costs one long gap per batch, not many short ones.
/// </summary>
internal sealed class RecordQueue(int batchBytes)
{
    private const int MostFrames = 4096;
    private const int WakeBytes = 1 << 20;
    private const int WakeMilliseconds = 100;

    private readonly object _gate = new();
    private RecordBatch _filling = new(batchBytes);
    private RecordBatch _writing = new(batchBytes);
    private bool _refusingSamples;
    private bool _closed;

    /// <summary>Whether a full queue makes the station wait, rather than lose the item.</summary>
    public bool Waits { get; set; }

    /// <summary>The last eighth of a batch is kept for the journal, which is of no use after a gap.</summary>
    public bool TryAdd(RecordHeader header, ReadOnlySpan<byte> first, ReadOnlySpan<byte> second = default)
    {
        bool samples = header.Target != RecordTarget.Journal;
        int limit = samples ? batchBytes / 8 * 7 : batchBytes, bytes = RecordBatch.HeaderBytes + header.Bytes;
        lock (_gate)
        {
            while (Waits && !_closed && _filling.Length > 0 && _filling.Length + bytes > limit)
            {
                Monitor.PulseAll(_gate);
                Monitor.Wait(_gate);
            }

            bool full = _filling.Length + bytes > limit;
            _refusingSamples |= samples && full;
            if (_closed || full || (samples && _refusingSamples))
            {
                return false;
            }

            Span<byte> room = _filling.Bytes.AsSpan(_filling.Length, bytes);
            MemoryMarshal.Write(room, in header);
            first.CopyTo(room[RecordBatch.HeaderBytes..]);
            second.CopyTo(room[(RecordBatch.HeaderBytes + first.Length)..]);
            _filling.Length += bytes;
            if (_filling.Length >= WakeBytes)
            {
                Monitor.PulseAll(_gate);
            }

            return true;
        }
    }

    public void Add(in FrameMark frame)
    {
        lock (_gate)
        {
            if (!_closed && _filling.Frames.Count < MostFrames)
            {
                _filling.Frames.Add(frame);
            }
        }
    }

    /// <summary>
    /// The next batch, which is the caller's until it calls again; null once the queue is closed and empty.
    /// </summary>
    public RecordBatch? Take()
    {
        _writing.Length = 0;
        _writing.Frames.Clear();
        lock (_gate)
        {
            if (!_closed && _filling.Length < Math.Min(WakeBytes, batchBytes / 2))
            {
                Monitor.Wait(_gate, WakeMilliseconds);
            }

            (_filling, _writing) = (_writing, _filling);
            _refusingSamples = false;
            Monitor.PulseAll(_gate);
            return _closed && _writing.Length == 0 && _writing.Frames.Count == 0 ? null : _writing;
        }
    }

    public void Close()
    {
        lock (_gate)
        {
            _closed = true;
            Monitor.PulseAll(_gate);
        }
    }
}
