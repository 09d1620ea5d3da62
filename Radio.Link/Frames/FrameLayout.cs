using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Dsp.Modulation;
using Radio.Dsp.Ofdm;
using Radio.Theory;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Link.Frames;

/// <summary>
/// Who owns which cells of a frame. Headers come first, in turns, and then the data symbols, in which each
/// transmitter has pilots of its own. On two frequencies the relay reuses the nodes' rows and pilots' cells.
/// </summary>
internal sealed class FrameLayout
{
    private readonly PerNode<Pilots> _nodePilots;
    private readonly PerNode<Pilots> _forwardedPilots;
    private readonly Pilots _relayPilots;

    public FrameLayout(AirInterface air, bool inBand)
    {
        Air = air;
        InBand = inBand;
        PilotPattern pattern = Format.Pilots;
        Map = pattern.DataMap(sets: inBand ? 4 : 2, DataSymbols);
        _relayPilots = pattern.Of(DataSymbols, 0, 1);
        _forwardedPilots = new(pattern.Of(DataSymbols, 0), pattern.Of(DataSymbols, 1));
        _nodePilots = inBand ? new(pattern.Of(DataSymbols, 2), pattern.Of(DataSymbols, 3)) : _forwardedPilots;
    }

    public AirInterface Air { get; }

    public FrameFormat Format => Air.Frame;

    public Numerology Numerology => Format.Numerology;

    public bool InBand { get; }

    /// <summary>Where a layer's cells lie in the data symbols.</summary>
    public CellMap Map { get; }

    public int DataSymbols => Format.DataSymbols;

    /// <summary>The last row of the relay's turn: where it amplifies, its view of the two uplinks.</summary>
    public int ForwardedTrainingRow => Format.RelayHeader.Symbols;

    public int FirstDataRow => InBand ? RelayTurnRows + NodesTurnRows : Math.Max(RelayTurnRows, NodesTurnRows);

    public int Symbols => FirstDataRow + DataSymbols;

    public int SymbolSamples => Numerology.SymbolSamples;

    public int Samples => Symbols * SymbolSamples;

    public int DataCells => Map.Cells;

    /// <summary>The middle of the data symbols, where phases are reported, in samples from the frame's start.</summary>
    public int DataMiddleSamples => (FirstDataRow + (DataSymbols / 2)) * SymbolSamples;

    /// <summary>What the codes carry in a layer of this frame.</summary>
    public LayerThresholds Thresholds => LayerThresholds.For(Air.PlannedLayerCells ?? DataCells);

    private int RelayTurnRows => ForwardedTrainingRow + 1;

    private int NodesTurnRows => 2 * Format.NodeHeader.Symbols;

    public HeaderFormat Header(Station sender) => sender == Station.Relay ? Format.RelayHeader : Format.NodeHeader;

    public int HeaderRow(Station sender) =>
        sender == Station.Relay ? 0 : (InBand ? RelayTurnRows : 0) + (Format.NodeHeader.Symbols * (int)sender);

    /// <summary>
    /// While a node ranges, every other burst takes a random place, so none meets the same thing for ever.
    /// </summary>
    public int RangingRow(Station node, int epoch, int serial) => serial % 2 == 0
        ? HeaderRow(node)
        : (int)(Hashing.Mix((uint)epoch, (uint)serial) % (Symbols - Format.NodeHeader.Symbols));

    public Pilots Pilots(Station sender) => sender == Station.Relay ? _relayPilots : _nodePilots[sender];

    /// <summary>The half of the relay's pilots that carries a node's uplink where the relay amplifies.</summary>
    public Pilots ForwardedPilots(Station node) => _forwardedPilots[node];

    public Cells NewGrid() => new(Symbols * UsedSubcarriers);

    /// <summary>Room for the data symbols alone, pilots' cells included.</summary>
    public Cells NewDataGrid() => new(DataSymbols * UsedSubcarriers);

    public CellChannel NewChannel() => new(DataSymbols);

    public Cells HeaderRows(Cells grid, Station sender) => grid.Rows(HeaderRow(sender), Header(sender).Symbols);

    public Cells DataRows(Cells grid) => grid.Rows(FirstDataRow, DataSymbols);
}
