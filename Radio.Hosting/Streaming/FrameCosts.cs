using Radio.Dsp;
using Radio.Dsp.Estimation;

namespace Radio.Hosting.Streaming;

/// <summary>
/// The time that a station has lately needed for a frame that it decoded, and so the sample rate that it could hold.
/// It is the wall clock's time, because waiting for a core that other programs use counts too.
/// </summary>
internal sealed class FrameCosts(int frameSamples)
{
    private const int MemoryFrames = 256;

    // The first frames of a link load code and build tables, and there must be enough to outweigh them.
    private const int FewestFrames = 60;

    // The slowest frames are rare pauses, which a lead absorbs, so they count as no slower than this quantile.
    private const double UsualShare = 0.75;

    // A station must catch up after each pause, and its radio needs time too.
    private const double LoadWithoutDrops = 0.85;

    private readonly float[] _seconds = new float[MemoryFrames];
    private long _frames;
    private long _period;
    private double _periodSeconds;
    private bool _decoded;
    private bool _dropped;

    /// <summary>Null until enough frames have been decoded.</summary>
    public double? HoldableHz
    {
        get
        {
            if (_frames < FewestFrames)
            {
                return null;
            }

            Span<float> seconds = [.. _seconds.AsSpan(0, (int)Math.Min(_frames, MemoryFrames))];
            Floats.Min(seconds, RecentValues.Quantile(seconds, UsualShare), seconds);
            return LoadWithoutDrops * frameSamples / Floats.Average(seconds);
        }
    }

    public void NoteFrame(bool decoded)
    {
        _decoded |= decoded;
        _dropped |= !decoded;
    }

    /// <summary>Adds the time taken by the block that ends at a sample.</summary>
    public void AddBlock(double seconds, long endSample)
    {
        _periodSeconds += seconds;
        if (endSample / frameSamples == _period)
        {
            return;
        }

        if (_decoded && !_dropped)
        {
            _seconds[_frames++ % MemoryFrames] = (float)_periodSeconds;
        }

        _period = endSample / frameSamples;
        _periodSeconds = 0;
        _decoded = false;
        _dropped = false;
    }
}
