using Radio.Loopback;
using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>Adds to a result the bound of the channel that its traffic met, which only the medium knows.</summary>
internal static class ChannelCutset
{
    public static RunResult WithChannelCutset(this RunResult result, Medium medium)
    {
        if (result is not { LinkUpSeconds: { } linkUpSeconds, AirSeconds: { } airSeconds })
        {
            return result;
        }

        RatePair bound = medium.ChannelCutSet(linkUpSeconds, linkUpSeconds + airSeconds, result.OneSidedRates);
        return result with
        {
            Ab = result.Ab with { ChannelCutset = bound.Ab },
            Ba = result.Ba with { ChannelCutset = bound.Ba },
        };
    }
}
