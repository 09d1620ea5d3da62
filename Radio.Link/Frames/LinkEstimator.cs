using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Dsp.Ofdm;
using Radio.Link.Planning;
using Radio.Theory;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Link.Frames;

/// <summary>All that a receiver knows of one link, from its training symbol and its pilots.</summary>
internal sealed class LinkEstimator
{
    private readonly FrameLayout _layout;
    private readonly int _trainingRow;
    private readonly Pilots _pattern;
    private readonly Complex32[] _pilots;
    private readonly Complex32[] _pilotChannel;
    private readonly RunningLevel _noise = new(relativeDeviation: 0.07);

    private LinkEstimator(FrameLayout layout, int trainingRow, Cells training, Pilots pattern)
    {
        _layout = layout;
        _trainingRow = trainingRow;
        _pattern = pattern;
        Phases = new PhaseTracker(layout.DataSymbols);
        _pilots = new Complex32[pattern.Count];
        _pilotChannel = new Complex32[pattern.PerSymbol];
        Tracker = new ChannelTracker(training);
        Channel = layout.NewChannel();
    }

    public ChannelTracker Tracker { get; }

    public PhaseTracker Phases { get; }

    public double RadiansPerSymbol => Phases.RadiansPerSymbol;

    public ReadOnlySpan<float> WanderRadians => Phases.WanderRadians;

    /// <summary>The channel over this frame's data cells.</summary>
    public CellChannel Channel { get; }

    public bool HasEstimate => _noise.HasValue;

    /// <summary>Self-interference left in the data cells, which pilots do not see since the station itself is silent in theirs.</summary>
    public double EchoResidue { get; set; }

    /// <summary>The noise per cell while everyone is sending.</summary>
    public double Noise => Math.Max(_noise.Value + EchoResidue, (1e-7 * Tracker.Power) + 1e-30);

    /// <summary>The mean SNR of a cell sent at full power: the paper's |h|².</summary>
    public double Snr => Tracker.Power / Noise;

    /// <summary>The SNR of a flat link with steady oscillators that would carry as much.</summary>
    public double UsableSnr => 1 / ((1 / (Bands.Equivalent(Tracker.Shape, Noise) + 1e-9)) + Phases.UntrackedVariance);

    public double CyclesPerSample => Phases.RadiansPerSymbol / (Math.Tau * _layout.SymbolSamples);

    /// <summary>The carrier's phase in the middle of the data symbols, against the tracker's shape.</summary>
    public double PhaseRadians => Tracker.PhaseRadians + Phases.MiddleRadians;

    public static LinkEstimator From(Station sender, FrameLayout layout) =>
        new(layout, layout.HeaderRow(sender), References.Sync(sender), layout.Pilots(sender));

    /// <summary>A node's uplink and the downlink in series, as amplify-and-forward shows them.</summary>
    public static LinkEstimator ThroughRelayFrom(Station node, FrameLayout layout) =>
        new(layout, layout.ForwardedTrainingRow, References.ForwardedTraining(node), layout.ForwardedPilots(node));

    public void Forget()
    {
        Tracker.Forget();
        Phases.Forget();
        _noise.Forget();
    }

    public void Update(Cells grid)
    {
        Train(grid);
        Cells symbols = _layout.DataRows(grid);
        for (int pilot = 0; pilot < _pattern.Count; pilot++)
        {
            _pilotChannel[pilot % _pattern.PerSymbol] = Tracker.Response[_pattern.Columns[pilot]];
            _pilots[pilot] = _pattern.Read(symbols, pilot);
        }

        Phases.Follow(_pilots, _pilotChannel);
        Channel.SetPhases(Phases.MiddleRadians, Phases.RadiansPerSymbol, Phases.WanderRadians);
        AddNoise(Phases.Noise);
    }

    /// <summary>Updates the response alone, for a frame without this sender's pilots.</summary>
    public void Train(Cells grid)
    {
        Tracker.Train(grid.Row(_trainingRow));
        Tracker.Response.CopyTo(Channel.Response);
    }

    public void AddNoise(double noisePerCell) => _noise.Add(noisePerCell + 1e-30);

    public ChannelSnapshot Snapshot(string link)
    {
        Complex32[] response = new Complex32[UsedSubcarriers];
        for (int column = 0; column < response.Length; column++)
        {
            response[column] = Tracker.Response[column] * (float)(1 / Math.Sqrt(Noise));
        }

        return new ChannelSnapshot(link, response);
    }
}
