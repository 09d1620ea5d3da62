using Radio.Hosting.Recording;
using Radio.Link.Delivery;

namespace Radio.Lab.Replay;

/// <summary>
/// Gives a node the answers that its source gave when it was recorded. With no journal it has nothing to send, and
/// never ends.
/// </summary>
internal sealed class ReplayedSource : IPayloadSource
{
    private readonly JournalReader? _journal;
    private JournalEntry? _next;
    private int _handedOver;
    private int _denials;
    private bool _ended;

    public ReplayedSource(JournalReader? journal)
    {
        _journal = journal;
        Advance();
    }

    public bool Ended
    {
        get
        {
            if (_next is { Call: JournalCall.Ended } entry && _denials++ >= entry.Count)
            {
                EndAndAdvance();
            }

            return _ended;
        }
    }

    public int Read(Span<byte> destination)
    {
        // A node that has departed from the recording may ask in another order, or with less room.
        if (_next is { Call: JournalCall.Ended })
        {
            EndAndAdvance();
        }

        if (_next is not { Call: JournalCall.Read } entry)
        {
            return 0;
        }

        int count = Math.Min(destination.Length, entry.Count - _handedOver);
        _journal!.Bytes.Span.Slice(_handedOver, count).CopyTo(destination);
        _handedOver += count;
        if (_handedOver == entry.Count)
        {
            Advance();
        }

        return count;
    }

    private void EndAndAdvance()
    {
        _ended = true;
        Advance();
    }

    private void Advance() => (_next, _handedOver, _denials) = (_journal?.Next(JournalTrack.Source), 0, 0);
}
