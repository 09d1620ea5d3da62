using Radio.Link.Control;

namespace Radio.Link.Delivery;

/// <summary>
/// The receiving half of selective-repeat ARQ: puts verified blocks in order, and names the holes in turn.
/// </summary>
internal sealed class ArqReceiver(IPayloadSink sink)
{
    private const int MostMoreHoles = 5;
    private const int LongestHole = (1 << Hole.LengthBits) - 1;

    private readonly ByteRing _ring = new();

    // The runs received, in order and apart. The first starts at 0, and is empty until the first byte is in.
    private readonly List<(long Start, long End)> _runs = [(0, 0)];
    private long _delivered;
    private long _markOffset = long.MaxValue;
    private long _nextHole;

    public bool IsComplete { get; private set; }

    /// <summary>The end of the newest bytes received.</summary>
    public long FurthestOffset => _runs[^1].End;

    /// <summary>Takes a block that has passed its CRC.</summary>
    /// <returns>The payload bytes that were new, and whether the sender needed the block.</returns>
    public (int NewBytes, bool Needed) Accept(ReadOnlySpan<byte> block)
    {
        BlockHeader header = BlockHeader.Read(block, _delivered);
        long start = Math.Max(header.Offset, _runs[0].End);
        long end = header.Offset + header.Length;
        if (start >= end || end > _delivered + BlockHeader.WindowBytes || end - 1 > _markOffset)
        {
            return (0, !header.Spare);
        }

        _ring.Reserve(end - _delivered);
        _ring.Write(start, block.Slice(BlockHeader.Bytes + (int)(start - header.Offset), (int)(end - start)));
        int added = AddRun(start, end);
        bool newMark = header.Ends && _markOffset == long.MaxValue;
        _markOffset = newMark ? end - 1 : _markOffset;
        return (Math.Max(0, added - (newMark ? 1 : 0)), added > 0 || !header.Spare);
    }

    /// <summary>Hands the sink what is in order, as far as it takes it.</summary>
    public void Deliver()
    {
        long ready = Math.Min(_runs[0].End, _markOffset);
        for (int taken = 1; _delivered < ready && taken > 0; _delivered += taken)
        {
            taken = sink.Write(_ring.From(_delivered, ready - _delivered));
        }

        if (_delivered == _markOffset && _runs[0].End > _markOffset)
        {
            sink.Complete();
            IsComplete = true;
            _delivered++;
        }
    }

    /// <summary>Each call names the next hole; the last one is open, in case the newest blocks were lost.</summary>
    public Acknowledgement Acknowledge(long settledSlot, bool done) =>
        new(Valid: true, done, _delivered, NextHole(), settledSlot);

    /// <summary>The earliest hole, which holds up delivery, and then the next few in turn.</summary>
    public Hole[] MoreHoles()
    {
        if (_runs.Count == 1)
        {
            return [];
        }

        Hole[] holes = new Hole[Math.Min(_runs.Count, MostMoreHoles)];
        holes[0] = HoleAt(_runs[0].End, _runs[1].Start);
        for (int index = 1; index < holes.Length; index++)
        {
            holes[index] = NextHole();
        }

        return holes;
    }

    /// <summary>Takes back the last of <see cref="MoreHoles"/>, which found no room in their header.</summary>
    public void NameAgain(ReadOnlySpan<Hole> untold)
    {
        foreach (Hole hole in untold)
        {
            if (_delivered + hole.Distance > _runs[0].End)
            {
                _nextHole = _delivered + hole.Distance;
                return;
            }
        }
    }

    private Hole NextHole()
    {
        int index = 0;
        while (index < _runs.Count - 1 && _runs[index + 1].Start <= _nextHole)
        {
            index++;
        }

        bool open = index == _runs.Count - 1;
        long start = Math.Max(_runs[index].End, open ? 0 : _nextHole);
        Hole hole = HoleAt(start, open ? start : _runs[index + 1].Start);
        _nextHole = open ? 0 : start + hole.Bytes;
        return hole;
    }

    private Hole HoleAt(long start, long end) =>
        new((int)Math.Min(start - _delivered, BlockHeader.WindowBytes - 1), (int)Math.Min(end - start, LongestHole));

    /// <summary>Merges a run into the list, and counts the bytes that it adds.</summary>
    private int AddRun(long start, long end)
    {
        int after = _runs.Count;
        while (_runs[after - 1].Start > end)
        {
            after--;
        }

        int first = after;
        long known = 0;
        for (; first > 0 && _runs[first - 1].End >= start; first--)
        {
            (long runStart, long runEnd) = _runs[first - 1];
            start = Math.Min(start, runStart);
            end = Math.Max(end, runEnd);
            known += runEnd - runStart;
        }

        _runs.RemoveRange(first, after - first);
        _runs.Insert(first, (start, end));
        return (int)(end - start - known);
    }
}
