using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Theory;

namespace Radio.Relay.Planning;

/// <summary>What the planner is told when it is to plan for given gains, and not for the links as they are.</summary>
internal static class FixedPlans
{
    /// <summary>Flat, steady links with these gains, plenty to send both ways, and no increments.</summary>
    public static Measurements MeasurementsFor(Gains gains, FrameLayout layout, Grouping grouping)
    {
        static NodeMeasurements Node(Gains own)
        {
            double directDb = own.H5Db ?? -Gains.LimitDb;
            return new NodeMeasurements
            {
                Uplink = own.G1,
                Shape = UplinkShape.Flat(own.G1),
                Heard = new HeardLevels(own.H3Db, own.H3Db, directDb, directDb),
                Demand = Demand.Backlogged,
            };
        }

        return new Measurements(new(Node(gains), Node(gains.Mirrored())), 0, layout, grouping);
    }
}
