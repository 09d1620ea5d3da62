using Radio.Hosting.Reporting;
using Radio.Link.Delivery;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Relay.Sweeps;

/// <summary>What the leader of a sweep may know and ask of the relay's link.</summary>
internal interface ILedLink
{
    /// <summary>The newest slot that has been received.</summary>
    long Slot { get; }

    /// <summary>From an order's leaving the relay to the arrival of the first slot that obeys it.</summary>
    int RoundTripSlots { get; }

    /// <summary>Slots that have been received and not yet sent on.</summary>
    int QueuedFrames { get; }

    bool BothLocked { get; }

    /// <summary>The plan announced last, or null while the relay is measuring for one.</summary>
    LinkPlan? NewestPlan { get; }

    /// <summary>The links as the stations estimate them now.</summary>
    Gains CurrentGains { get; }

    TrafficDigest? DigestFrom(Station node);

    /// <summary>Forgets the levels, plans and margins so far, measures the links again, and plans as asked.</summary>
    void PlanAfresh(RelayOptions planning);

    StationReport Report();
}
