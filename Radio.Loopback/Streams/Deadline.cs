using Radio.Devices;

namespace Radio.Loopback.Streams;

/// <summary>
/// Decides when a station is late in real time. It has its lead, by the wall clock, from the moment at which the
/// medium offered it the samples that it answers. When the medium falls behind, the deadline moves with it.
/// </summary>
internal sealed class Deadline(RadioInfo info, long firstAirSample)
{
    // A little more than the medium's step. Without it a slow station would slow the air down and lose nothing.
    private const double CatchUpSeconds = 0.003;

    // The medium looks every millisecond. A far longer gap means that the computer stood still, stations and all.
    private const double LongestStepSeconds = 0.008;

    private readonly Queue<(double Seconds, long AirSample)> _offers = new();
    private long? _offeredALeadAgo;
    private double? _lastWallSeconds;
    private double _runningSeconds;

    /// <summary>The air time up to which the station should have written by now.</summary>
    public long DueAirSample =>
        (_offeredALeadAgo + info.LeadSamples + (long)(CatchUpSeconds * info.SampleRateHz)) ?? firstAirSample;

    /// <summary>Notes that the station could read up to an air time at this moment of the wall clock.</summary>
    public void Offer(double wallSeconds, long airSample)
    {
        _runningSeconds += Math.Min(wallSeconds - (_lastWallSeconds ?? wallSeconds), LongestStepSeconds);
        _lastWallSeconds = wallSeconds;
        _offers.Enqueue((_runningSeconds, airSample));
        while (_offers.TryPeek(out var offer)
            && _runningSeconds - offer.Seconds >= info.LeadSamples / info.SampleRateHz)
        {
            _offeredALeadAgo = _offers.Dequeue().AirSample;
        }
    }
}
