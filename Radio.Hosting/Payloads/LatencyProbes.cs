using System.Buffers.Binary;
using Radio.Link.Delivery;

namespace Radio.Hosting.Payloads;

/// <summary>How long probes took from one node's input to the other's output, by the wall clock.</summary>
internal sealed record LatencySummary(int Probes, double MedianMs, double P99Ms, double MaxMs);

/// <summary>
/// Light traffic that times the link. Probes fall due on a fixed schedule, whether or not the node is asking for bytes,
/// and each holds the time at which it fell due. So the wait for the next frame counts, and so does any stall.
/// </summary>
/// <param name="clock">Must be the far node's clock too, which holds on one computer.</param>
/// <param name="linkIsUp">The schedule begins when this is first true.</param>
internal sealed class LatencyProbeSource(TimeProvider clock, Func<bool> linkIsUp) : IPayloadSource
{
    public const int ProbeBytes = sizeof(long);
    public const int ProbesPerSecond = 500;

    private long? _nextDue;

    public bool Ended => false;

    public int Read(Span<byte> destination)
    {
        long now = clock.GetTimestamp();
        _nextDue ??= linkIsUp() ? now : null;
        int count = 0;
        for (; _nextDue <= now && count + ProbeBytes <= destination.Length; count += ProbeBytes)
        {
            BinaryPrimitives.WriteInt64LittleEndian(destination[count..], _nextDue.Value);
            _nextDue += clock.TimestampFrequency / ProbesPerSecond;
        }

        return count;
    }
}

/// <summary>Times the arrival of each probe from a <see cref="LatencyProbeSource"/>.</summary>
internal sealed class LatencyProbeSink(TimeProvider clock) : IPayloadSink
{
    private const int BinsPerMs = 10;
    private const int LongestBinnedMs = 10_000;

    private readonly int[] _histogram = new int[LongestBinnedMs * BinsPerMs];
    private readonly byte[] _probe = new byte[LatencyProbeSource.ProbeBytes];
    private int _filled;
    private long _probes;
    private double _maxMs;

    /// <summary>Null if no probe arrived.</summary>
    public LatencySummary? Summary =>
        _probes == 0 ? null : new(int.CreateSaturating(_probes), QuantileMs(0.5), QuantileMs(0.99), _maxMs);

    public int Write(ReadOnlySpan<byte> bytes)
    {
        long now = clock.GetTimestamp();
        foreach (byte value in bytes)
        {
            _probe[_filled++] = value;
            if (_filled == _probe.Length)
            {
                _filled = 0;
                Add(clock.GetElapsedTime(BinaryPrimitives.ReadInt64LittleEndian(_probe), now).TotalMilliseconds);
            }
        }

        return bytes.Length;
    }

    public void Complete()
    {
    }

    private void Add(double delayMs)
    {
        _probes++;
        _maxMs = Math.Max(_maxMs, delayMs);
        _histogram[(int)Math.Clamp(Math.Ceiling(delayMs * BinsPerMs), 0, _histogram.Length - 1)]++;
    }

    /// <summary>Rounded up to the edge of a bin, so never better than the truth.</summary>
    private double QuantileMs(double share)
    {
        long seen = 0;
        for (int bin = 0; bin < _histogram.Length - 1; bin++)
        {
            seen += _histogram[bin];
            if (seen >= share * _probes)
            {
                return Math.Min((double)bin / BinsPerMs, _maxMs);
            }
        }

        return _maxMs;
    }
}
