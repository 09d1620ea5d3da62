using Radio.Devices;

namespace Radio.Loopback.Streams;

/// <summary>
/// Decides when a station is late in real time. It has its lead, by the wall clock, from the moment at which the
/// medium offered it the samples that it answers. When the medium falls behind, the deadline moves with it.
/// </summary>
internal sealed class Deadline(RadioInfo info, long firstAirSample)
{
    // Lets a medium that has fallen behind catch up even while a station writes nothing.
    private const double CatchUpShare = 0.1;

    private readonly Queue<(double Seconds, long AirSample)> offers = new();
    private long? offeredALeadAgo;

    /// <summary>The air time up to which the station should have written by now.</summary>
    public long DueAirSample => (offeredALeadAgo + (long)(info.LeadSamples * (1 + CatchUpShare))) ?? firstAirSample;

    /// <summary>Notes that the station could read up to an air time at this moment of the wall clock.</summary>
    public void Offer(double seconds, long airSample)
    {
        offers.Enqueue((seconds, airSample));
        while (offers.TryPeek(out var offer) && seconds - offer.Seconds >= info.LeadSamples / info.SampleRateHz)
        {
            offeredALeadAgo = offers.Dequeue().AirSample;
        }
    }
}
