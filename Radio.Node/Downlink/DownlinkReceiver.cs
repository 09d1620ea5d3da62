using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Dsp.Synchronisation;
using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Link.Schemes;
using Radio.Theory;
using Radio.Theory.Deterministic;

namespace Radio.Node.Downlink;

/// <summary>Finds the relay's frames, follows their timing and carrier, and estimates the links that a node hears.</summary>
internal sealed class DownlinkReceiver
{
    private const double TimingDeviationSamples = 0.03;
    private const int MissesBeforeSearch = 2;
    private const int MissesBeforeGivingUp = 40;

    private readonly FrameLayout _layout;
    private readonly Station _own;
    private readonly HeaderModem _modem;
    private readonly HeaderSearch _search;
    private readonly OfdmDemodulator _demodulator;
    private readonly DriftFilter _clock;
    private readonly LinkEstimator _direct;
    private readonly PerNode<LinkEstimator> _forwarded;

    // Frame n starts at n frames plus the clock's offset.
    private long _nextFrame;
    private double _cyclesPerSample;
    private int _framesTracked;
    private int _misses = MissesBeforeGivingUp;

    public DownlinkReceiver(FrameLayout layout, Station own)
    {
        _modem = new(Station.Relay, layout);
        _demodulator = new(layout.Numerology);
        (_layout, _own, _search, Grid) = (layout, own, new HeaderSearch(layout.Numerology, _modem), layout.NewGrid());
        _clock = new DriftFilter(TimingDeviationSamples, 100e-6 * layout.Samples, stepSize: 0.3);
        Downlink = LinkEstimator.From(Station.Relay, layout);
        _direct = LinkEstimator.From(own.Peer(), layout);
        _forwarded = new(LinkEstimator.ThroughRelayFrom(Station.A, layout), LinkEstimator.ThroughRelayFrom(Station.B, layout));
    }

    /// <summary>The last frame's cells.</summary>
    public Cells Grid { get; }

    public long FirstSample { get; private set; }

    public LinkEstimator Downlink { get; }

    public bool HearsRelay => _misses < MissesBeforeGivingUp;

    /// <summary>The header had another version of the air interface.</summary>
    public bool HeardStranger { get; private set; }

    public HeardLevels Levels => _direct.HasEstimate
        ? new(Decibels.FromPower(Downlink.Snr), Decibels.FromPower(Downlink.UsableSnr), Decibels.FromPower(_direct.Snr), Decibels.FromPower(_direct.UsableSnr))
        : new(Decibels.FromPower(Downlink.Snr), Decibels.FromPower(Downlink.UsableSnr), -100, -100);

    /// <summary>The noise that self-interference adds where pilots do not see it.</summary>
    public double EchoResidue
    {
        set => Downlink.EchoResidue = _direct.EchoResidue = value;
    }

    /// <summary>Starts looking for the frames elsewhere at once, without waiting to miss them.</summary>
    public void DoubtTiming() => _misses = Math.Max(_misses, MissesBeforeSearch);

    /// <summary>Takes the next whole frame out of the window, if there is one whose header decodes.</summary>
    public DownlinkHeader? Next(SampleWindow window)
    {
        if (_misses >= MissesBeforeSearch && _search.Next(window) is (_, FrameTiming found))
        {
            Acquire(found);
        }

        for (; HearsRelay; _nextFrame++)
        {
            FrameTiming timing = new((_nextFrame * _layout.Samples) + _clock.OffsetAt(_nextFrame), _clock.Rate / _layout.Samples, _cyclesPerSample);
            FirstSample = timing.FirstSample(_layout.Symbols, _layout.Numerology);
            if (FirstSample + _layout.Samples > window.End)
            {
                return null;
            }

            if (FirstSample >= window.Start && Receive(window, timing) is DownlinkHeader header)
            {
                (_misses, _nextFrame) = (0, _nextFrame + 1);
                return header;
            }

            _misses++;
        }

        return null;
    }

    /// <summary>Copies the last frame's data cells and channels, which the next frame will overwrite.</summary>
    public void CopyTo(Reception reception)
    {
        _layout.DataRows(Grid).CopyTo(reception.Cells);
        reception.Noise = new Disturbance((float)Downlink.Noise);
        Downlink.Channel.CopyTo(reception.Downlink);
        _direct.Channel.CopyTo(reception.Direct);
        _forwarded.A.Channel.CopyTo(reception.Forwarded.A);
        _forwarded.B.Channel.CopyTo(reception.Forwarded.B);
    }

    public ChannelSnapshot[] Snapshots() => _direct.HasEstimate
        ? [Downlink.Snapshot(_own.DownlinkName()), _direct.Snapshot(_own.DirectLinkName())]
        : [Downlink.Snapshot(_own.DownlinkName())];

    private void Acquire(FrameTiming found)
    {
        _nextFrame = (long)(found.Start / _layout.Samples);
        _clock.ForgetOffset();
        _clock.MeasureOffset(_nextFrame, found.Start - (_nextFrame * _layout.Samples), 3 * TimingDeviationSamples);
        (_cyclesPerSample, _framesTracked, _misses) = (found.CyclesPerSample, 0, 0);
    }

    private DownlinkHeader? Receive(SampleWindow window, FrameTiming timing)
    {
        _demodulator.Demodulate(window.Slice(FirstSample, _layout.Samples), timing, Grid);
        if (!_modem.TryRead(_layout.HeaderRows(Grid, Station.Relay)))
        {
            return null;
        }

        DownlinkHeader? read = DownlinkHeader.Read(_modem.Bytes);
        HeardStranger = read is null;
        if (read is DownlinkHeader header)
        {
            double carrierError = Estimate(header);
            _cyclesPerSample += carrierError / Math.Min(++_framesTracked, 4);
            _clock.MeasureOffset(_nextFrame, _clock.OffsetAt(_nextFrame) + Downlink.Tracker.DelaySamples, TimingDeviationSamples);
        }

        return read;
    }

    /// <returns>The carrier offset that is left, in cycles per sample.</returns>
    private double Estimate(DownlinkHeader header)
    {
        if (_layout.InBand && header.Nodes[_own.Peer()].Locked)
        {
            _direct.Update(Grid);
        }

        if (!(header.ForwardedGain.A > 0))
        {
            Downlink.Update(Grid);
            return Downlink.CyclesPerSample;
        }

        // The uplinks' pilots stand in the relay's place. They carry no uplink noise, so they measure the downlink's.
        Downlink.Train(Grid);
        _forwarded.A.Update(Grid);
        _forwarded.B.Update(Grid);
        Downlink.AddNoise((_forwarded.A.Phases.Noise + _forwarded.B.Phases.Noise) / 2);
        return (_forwarded.A.CyclesPerSample + _forwarded.B.CyclesPerSample) / 2;
    }
}
