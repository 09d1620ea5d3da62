using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Dsp.Modulation;
using Radio.Dsp.Ofdm;
using Radio.Theory;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Link.Frames;

/// <summary>
/// Sends and receives one station's header: a sync symbol, then control symbols in QPSK at a code rate near 1/4.
/// It leans on no earlier frame, so it also serves as the ranging burst.
/// </summary>
internal sealed class HeaderModem
{
    private const double LargestRadiansPerSymbol = 0.7;

    private static readonly ColumnMap Map = FrameLayout.TwoBands.Map;
    private static readonly int[] Pilots = FrameLayout.TwoBands.Pilots(Station.Relay);

    private readonly int _controlSymbols;
    private readonly LayerFormat _format;
    private readonly LayerCodec _codec;
    private readonly ChannelTracker _tracker;
    private readonly CellChannel _channel;
    private readonly ToneFit _fit = new();
    private readonly Cells _cells;
    private readonly Complex32[] _pilotSums;
    private readonly float[] _noWander;
    private readonly float[] _columnSnr = new float[Map.Columns];

    public HeaderModem(Station sender)
    {
        Sender = sender;
        Bytes = new byte[sender == Station.Relay ? 80 : 36];
        _controlSymbols = FrameLayout.HeaderSymbols(sender) - 1;
        _format = new LayerFormat(2, 1, Bytes.Length);
        _cells = new Cells(_controlSymbols * Map.Columns);
        _codec = new LayerCodec(_cells.Length, parallel: false);
        _tracker = new ChannelTracker(References.Sync(sender));
        _channel = new CellChannel(Map.Columns, _controlSymbols);
        _pilotSums = new Complex32[1 + _controlSymbols];
        _noWander = new float[_controlSymbols];
    }

    public Station Sender { get; }

    /// <summary>What <see cref="Write"/> sends, and what <see cref="TryRead"/> has received.</summary>
    public byte[] Bytes { get; }

    /// <summary>How late the last header was.</summary>
    public double DelaySamples => _tracker.DelaySamples;

    /// <summary>The last header's carrier offset.</summary>
    public double CyclesPerSample { get; private set; }

    private uint Seed => 0x48454144u + (uint)Sender;

    public void Write(Cells rows)
    {
        References.Sync(Sender).CopyTo(rows.Row(0));
        _codec.Encode(_format, Seed, Bytes, _cells);
        Map.Scatter(_cells, rows.Rows(1, _controlSymbols));
        References.WritePilots(rows.Rows(1, _controlSymbols), Pilots);
    }

    /// <summary>Measures <see cref="DelaySamples"/> from the sync symbol alone.</summary>
    public void Locate(Cells rows)
    {
        _tracker.Forget();
        _tracker.Train(rows.Row(0));
    }

    public bool TryRead(Cells rows)
    {
        Locate(rows);

        // Below a quarter of the noise no header decodes, and trying costs the decoder's every iteration.
        if (!(_tracker.Power > _tracker.TrainingNoise / 4))
        {
            return false;
        }

        Cells control = rows.Rows(1, _controlSymbols);
        FitPhase(control);
        Map.Gather(_tracker.Response, _channel.Response);
        Map.Gather(control, _cells);
        _channel.Equalise(_cells, 1, _cells);
        _columnSnr.AsSpan().Fill(_tracker.TrainingNoise + (1e-6f * _tracker.Power));
        _channel.DivideByNoise(1, _columnSnr);
        return _codec.Decode(_format, Seed, _cells, _columnSnr, Bytes).FailedBlocks == 0;
    }

    private void FitPhase(Cells control)
    {
        _pilotSums.AsSpan().Clear();
        _pilotSums[0] = new(UsedSubcarriers * _tracker.Power, 0);
        for (int symbol = 0; symbol < _controlSymbols; symbol++)
        {
            foreach (int column in Pilots)
            {
                _pilotSums[1 + symbol] += References.ReadPilot(control, symbol, column) * _tracker.Response[column].Conjugate;
            }
        }

        (double slope, double phase) = _fit.Fit(_pilotSums, (_controlSymbols + 1) / 2.0, LargestRadiansPerSymbol);
        _channel.SetPhases(phase, slope, _noWander);
        CyclesPerSample = slope / (Math.Tau * SymbolSamples);
    }
}
