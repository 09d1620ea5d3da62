using Radio.Theory;

namespace Radio.Link.Frames;

/// <summary>Where a frame's headers and data symbols begin. The relay's header is always in row 0.</summary>
/// <param name="NodeHeaders">Each node's header.</param>
/// <param name="FirstData">The first data symbol.</param>
/// <param name="UplinkEnd">The row after the nodes' last data symbol.</param>
/// <param name="Count">All the rows.</param>
internal readonly record struct FrameRows(PerNode<int> NodeHeaders, int FirstData, int UplinkEnd, int Count)
{
    /// <summary>In half duplex, the silence between two senders' turns, in which their boards turn round.</summary>
    public const int GuardSymbols = 1;

    public static FrameRows Of(FrameFormat format, bool inBand)
    {
        // The relay's turn ends with the symbol for forwarded training.
        int relayTurn = format.RelayHeader.Symbols + 1;
        int nodeHeader = format.NodeHeader.Symbols;
        if (format.Duplex == Duplex.Half)
        {
            // The nodes' headers come last, so that each phase lies beside its training wherever the phases meet.
            int uplinkEnd = relayTurn + format.DataSymbols + (2 * GuardSymbols);
            int headerOfA = uplinkEnd + GuardSymbols;
            int headerOfB = headerOfA + nodeHeader + GuardSymbols;
            return new(new(headerOfA, headerOfB), relayTurn, uplinkEnd, headerOfB + nodeHeader + GuardSymbols);
        }

        int nodesTurn = inBand ? relayTurn : 0;
        int firstData = Math.Max(relayTurn, nodesTurn + (2 * nodeHeader));
        int end = firstData + format.DataSymbols;
        return new(new(nodesTurn, nodesTurn + nodeHeader), firstData, end, end);
    }

    /// <summary>The uplinks' phases end where the nodes' headers begin: first A's, and after a guard B's.</summary>
    public int FirstOfUplink(Airtime uplink, Station sender) => uplink.IsShared || sender == Station.B
        ? UplinkEnd - uplink.SymbolsOf(sender)
        : UplinkEnd - uplink.Symbols - GuardSymbols;

    /// <summary>The downlinks' phases follow the relay's header: first the one to A, and then the one to B.</summary>
    public int FirstOfDownlink(Airtime downlink, Station listener) =>
        FirstData + (listener == Station.B ? downlink.SymbolsOfA : 0);
}
