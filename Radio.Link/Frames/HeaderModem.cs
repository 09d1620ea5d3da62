using System.Numerics.Tensors;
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

    private readonly CellMap _map;
    private readonly Pilots _pilots;
    private readonly Cells _equalised;
    private readonly int _symbolSamples;

    private readonly int _controlSymbols;
    private readonly LayerFormat _format;
    private readonly LayerCodec _codec;
    private readonly ChannelTracker _tracker;
    private readonly CellChannel _channel;
    private readonly ToneFit _fit = new();
    private readonly Cells _cells;
    private readonly Complex32[] _pilotSums;
    private readonly float[] _noWander;
    private readonly float[] _columnSnr;
    private readonly float[] _gridSnr;

    public HeaderModem(Station sender, FrameLayout layout)
    {
        Sender = sender;
        Bytes = new byte[layout.Header(sender).Bytes];
        _controlSymbols = layout.Header(sender).Symbols - 1;
        _symbolSamples = layout.SymbolSamples;
        _map = FixedPilots.Instance.DataMap(2, _controlSymbols);
        _pilots = FixedPilots.Instance.Of(_controlSymbols, 0, 1);
        _equalised = new Cells(_controlSymbols * UsedSubcarriers);
        _gridSnr = new float[_equalised.Length];
        _columnSnr = new float[_map.Cells];
        _format = new LayerFormat(2, 1, Bytes.Length);
        _cells = new Cells(_map.Cells);
        _codec = new LayerCodec(_cells.Length, parallel: false);
        _tracker = new ChannelTracker(References.Sync(sender));
        _channel = new CellChannel(_controlSymbols);
        _pilotSums = new Complex32[1 + _controlSymbols];
        _noWander = new float[_controlSymbols];
    }

    public Station Sender { get; }

    public int Symbols => 1 + _controlSymbols;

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
        _map.Scatter(_cells, rows.Rows(1, _controlSymbols));
        _pilots.Write(rows.Rows(1, _controlSymbols));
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
        _tracker.Response.CopyTo(_channel.Response);
        _channel.Equalise(control, 1, _equalised);
        _map.Gather(_equalised, _cells);
        _channel.Powers(_gridSnr);
        TensorPrimitives.Divide(_gridSnr, _tracker.TrainingNoise + (1e-6f * _tracker.Power) + 1e-30f, _gridSnr);
        _map.Gather(_gridSnr, _columnSnr);
        return _codec.Decode(_format, Seed, _cells, _columnSnr.AsSpan(0, _map.Period), Bytes).FailedBlocks == 0;
    }

    private void FitPhase(Cells control)
    {
        _pilotSums.AsSpan().Clear();
        _pilotSums[0] = new(UsedSubcarriers * _tracker.Power, 0);
        for (int pilot = 0; pilot < _pilots.Count; pilot++)
        {
            Complex32 expected = _tracker.Response[_pilots.Columns[pilot]];
            _pilotSums[1 + (pilot / _pilots.PerSymbol)] += _pilots.Read(control, pilot) * expected.Conjugate;
        }

        (double slope, double phase) = _fit.Fit(_pilotSums, (_controlSymbols + 1) / 2.0, LargestRadiansPerSymbol);
        _channel.SetPhases(phase, slope, _noWander);
        CyclesPerSample = slope / (Math.Tau * _symbolSamples);
    }
}
