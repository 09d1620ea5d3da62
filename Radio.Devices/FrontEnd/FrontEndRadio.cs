using Radio.Dsp;
using Radio.Dsp.FrontEnd;

namespace Radio.Devices.FrontEnd;

/// <summary>
/// Turns a converter's raw samples (full scale ±1) into a steady stream: it steers the gain and divides it out again,
/// and removes DC and the mirror image. It changes its mind only between blocks of counted samples, so the result
/// does not depend on how the reads were cut.
/// </summary>
internal sealed class FrontEndRadio : RadioWrapper
{
    private const int LongestBlock = 4096;

    private readonly GainSteering _steering;
    private readonly LevelMonitor _monitor;
    private readonly DcEstimator _dc = new();
    private readonly ImageEstimator _image = new();
    private readonly Complex32[] _block = new Complex32[LongestBlock];
    private Correction _correction = new(default, default, 1);
    private int _blockLength = WindowStatistics.Length;
    private int _filled;
    private long _clippedSamples;
    private volatile bool _hasSent;

    /// <param name="raw">The radio to wrap, which is disposed with this one.</param>
    /// <param name="gain">Its receive gain, if it has one.</param>
    /// <param name="automaticGain">Whether to steer that gain.</param>
    /// <param name="warn">Takes warnings for the user.</param>
    /// <param name="settleSamples">How many samples taken at the old gain may still arrive after a change.</param>
    public FrontEndRadio(IRadio raw, IReceiveGain? gain, bool automaticGain, Action<string> warn, int settleSamples = 0)
        : base(raw)
    {
        _steering = new GainSteering(gain, automaticGain, settleSamples, raw.Info.Oversample);
        _monitor = new LevelMonitor(raw.Info, _steering, warn);
    }

    /// <summary>In half duplex, when the receiver is deaf. Nothing is learnt from those samples.</summary>
    public OwnBursts? OwnBursts { get; init; }

    public override RadioCounters Counters =>
        base.Counters with { ClippedSamples = Volatile.Read(ref _clippedSamples) };

    public override ReceiveLevel? ReceiveLevel => _monitor.Level;

    public override RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        Span<Complex32> room = _block.AsSpan(_filled, Math.Min(destination.Length, _blockLength - _filled));
        RadioRead read = base.Read(room, cancellation);
        _correction.Apply(room[..read.Count], destination);
        _filled += OwnBursts?.KeepHeard(room[..read.Count], read.FirstSample) ?? read.Count;
        if (_filled == _blockLength)
        {
            LearnFromBlock();
            _filled = 0;
        }

        return read;
    }

    public override void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        if (!_hasSent && OwnBursts is null && Silence.Leading(samples) < samples.Length)
        {
            _hasSent = true;
        }

        base.Write(samples, firstSample, cancellation);
    }

    private void LearnFromBlock()
    {
        for (int start = 0; start < _blockLength; start += WindowStatistics.Length)
        {
            WindowStatistics window = WindowStatistics.Measure(_block.AsSpan(start), _correction.Dc);
            Volatile.Write(ref _clippedSamples, _clippedSamples + window.ClippedSamples);
            _dc.Add(window);
            _image.Add(window);
            _steering.Add(window);
            _monitor.Add(window, _hasSent);
        }

        // The offset moves with the gain. Short blocks bring the first new estimates into use sooner.
        if (_steering.Steer())
        {
            _dc.Restart();
            _blockLength = WindowStatistics.Length;
        }
        else
        {
            _blockLength = Math.Min(2 * _blockLength, LongestBlock);
        }

        _correction = new Correction(_dc.Dc, _image.Image, _steering.Scale);
    }
}
