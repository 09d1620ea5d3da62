using Radio.Theory;

namespace Radio.Devices.Profiles;

/// <summary>A fault of a station's boards, at an air time.</summary>
internal readonly record struct LoopbackFault(Station Station, LoopbackFaultKind Kind, double AtSeconds, int Samples)
{
    /// <summary>The time after which it strikes again, or null if it strikes once.</summary>
    public double? EverySeconds { get; init; }

    /// <summary>The air time after which it no longer repeats, or null if it goes on for ever.</summary>
    public double? UntilSeconds { get; init; }
}

internal enum LoopbackFaultKind
{
    /// <summary>Received samples are lost, and the board says so.</summary>
    Overflow,

    /// <summary>Received samples are lost, and the board does not say so.</summary>
    Slip,

    /// <summary>The transmitter falls silent. Without time stamps, all that follows leaves that much later.</summary>
    Underflow,

    /// <summary>Samples to be sent are thrown away.</summary>
    LateBurst,

    /// <summary>The board is gone.</summary>
    Unplug,

    /// <summary>An underflow, and the board does not say so.</summary>
    Gap,

    /// <summary>The transmitter sends nothing, and does not say so, until the station starts a new burst.</summary>
    Mute,
}
