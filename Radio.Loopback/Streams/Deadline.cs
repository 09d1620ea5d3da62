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

    private readonly Queue<(double Seconds, long AirSample)> _offers = new();
    private long? _offeredALeadAgo;

    /// <summary>The air time up to which the station should have written by now.</summary>
    public long DueAirSample => (_offeredALeadAgo + info.LeadSamples + (long)(CatchUpSeconds * info.SampleRateHz)) ?? firstAirSample;

    /// <summary>Notes that the station could read up to an air time at this moment of the wall clock.</summary>
    public void Offer(double seconds, long airSample)
    {
        _offers.Enqueue((seconds, airSample));
        while (_offers.TryPeek(out var offer) && seconds - offer.Seconds >= info.LeadSamples / info.SampleRateHz)
        {
            _offeredALeadAgo = _offers.Dequeue().AirSample;
        }
    }
}
