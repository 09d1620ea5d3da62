using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Theory;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Link.Frames;

/// <summary>
/// Who owns which cells of a frame. Headers come first, in turns, and then the data symbols, in which each
/// transmitter has pilot columns of its own. On two frequencies the relay reuses the nodes' rows and columns.
/// </summary>
internal sealed class FrameLayout
{
    /// <summary>Stations ignore headers of another version.</summary>
    public const int AirVersion = 1;

    public const int DataSymbols = 78;

    /// <summary>The last row of the relay's turn: under amplify-and-forward, its view of the two uplinks.</summary>
    public const int ForwardedTrainingRow = 7;

    // Each set is centred on DC, so a timing error does not bias its phase. No pilot mirrors another, so the
    // IQ image that falls on it is data's and counts as noise. Half are odd, so that pilots never look like a sync symbol.
    private static readonly int[][] PilotSets =
    [
        ColumnsOf(-83, -22, 27, 78), ColumnsOf(-76, -29, 20, 85), ColumnsOf(-90, -15, 34, 71), ColumnsOf(-69, -36, 13, 92),
    ];

    private readonly int[] _relayPilots = [.. PilotSets[0], .. PilotSets[1]];

    private FrameLayout(bool inBand)
    {
        InBand = inBand;
        Map = new ColumnMap(inBand ? [.. _relayPilots, .. PilotSets[2], .. PilotSets[3]] : _relayPilots);
    }

    public static FrameLayout TwoBands { get; } = new(inBand: false);

    public static FrameLayout OneBand { get; } = new(inBand: true);

    public bool InBand { get; }

    public ColumnMap Map { get; }

    public int FirstDataRow => InBand ? 16 : 8;

    public int Symbols => FirstDataRow + DataSymbols;

    public int Samples => Symbols * SymbolSamples;

    public int DataCells => DataSymbols * Map.Columns;

    /// <summary>The middle of the data symbols, where phases are reported, in samples from the frame's start.</summary>
    public int DataMiddleSamples => (FirstDataRow + (DataSymbols / 2)) * SymbolSamples;

    public static FrameLayout For(bool inBand) => inBand ? OneBand : TwoBands;

    /// <summary>A sync symbol, and then the control symbols.</summary>
    public static int HeaderSymbols(Station sender) => sender == Station.Relay ? 7 : 4;

    /// <summary>The half of the relay's pilots that carries a node's uplink under amplify-and-forward.</summary>
    public static int[] ForwardedPilots(Station node) => PilotSets[(int)node];

    public int HeaderRow(Station sender) => sender == Station.Relay ? 0 : (InBand ? 8 : 0) + (4 * (int)sender);

    public int[] Pilots(Station sender) => sender == Station.Relay ? _relayPilots : PilotSets[(InBand ? 2 : 0) + (int)sender];

    public Cells NewGrid() => new(Symbols * UsedSubcarriers);

    public Cells HeaderRows(Cells grid, Station sender) => grid.Rows(HeaderRow(sender), HeaderSymbols(sender));

    public Cells DataRows(Cells grid) => grid.Rows(FirstDataRow, DataSymbols);

    private static int[] ColumnsOf(params int[] subcarriers) => Array.ConvertAll(subcarriers, Subcarriers.ColumnOf);
}
