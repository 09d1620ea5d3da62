using Radio.Link.Control;
using Radio.Link.Delivery;

namespace Radio.Node.Uplink;

/// <summary>
/// Tells the relay what this node has received. A piece of the digest takes the place of the header's loss report, so
/// pieces go in every header while there are no losses to report, and otherwise in a few.
/// </summary>
internal sealed class DigestSender(TrafficLedger ledger, ArqReceiver receiver, SweepFollower? sweep)
{
    /// <summary>It shares no factor with the number of pieces, so that each gets its turn.</summary>
    private const int SlotsPerPiece = 5;

    /// <summary>Running totals stay the same for two turns, in case a header is lost.</summary>
    private const int SlotsPerDigest = 2 * SlotsPerPiece * DigestCarousel.Pieces;

    private readonly DigestCarousel _carousel = new();

    /// <summary>The piece for a slot's header, or null where that is to report losses.</summary>
    public int? PieceFor(long slot, FrameContent content)
    {
        bool everySlot = sweep is null ? receiver.IsComplete : content != FrameContent.Data;
        if (everySlot || _carousel.Digest is null || slot % SlotsPerDigest == 0)
        {
            _carousel.Load(sweep?.Digest ?? new TrafficDigest(ledger.Report()));
        }

        return everySlot || slot % SlotsPerPiece == 0 ? _carousel.Piece(slot) : null;
    }
}
