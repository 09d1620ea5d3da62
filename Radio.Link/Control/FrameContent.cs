using Radio.Link.Frames;
using Radio.Link.Plans;

namespace Radio.Link.Control;

/// <summary>What follows a header.</summary>
internal enum FrameContent
{
    /// <summary>Nothing: a node that is ranging.</summary>
    HeaderOnly,

    Pilots,

    /// <summary>Random cells at full power, so that the noise measured includes the distortion of traffic.</summary>
    Sounding,

    Data,
}

/// <summary>What a frame is called in a recording.</summary>
internal static class FrameLabels
{
    public static string Label(this FrameContent content, LinkPlan? plan) => content switch
    {
        FrameContent.Data => plan?.Scheme.Name ?? "data",
        FrameContent.Sounding => "sounding",
        _ => "idle",
    };
}
