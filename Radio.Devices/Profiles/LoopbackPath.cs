using Radio.Theory;

namespace Radio.Devices.Profiles;

/// <summary>What a path does beyond its gain. A path from a station to itself is self-interference.</summary>
internal sealed record LoopbackPath(Station From, Station To)
{
    /// <summary>Self-interference only: its level above the noise in a used subcarrier.</summary>
    public double? LevelDb { get; init; }

    public double DelaySamples { get; init; }

    public IReadOnlyList<LoopbackEcho> Echoes { get; init; } = [];

    /// <summary>The air time from which the gain is <see cref="StepDb"/> higher.</summary>
    public double StepAtSeconds { get; init; }

    public double StepDb { get; init; }

    /// <summary>The highest Doppler shift of the fading, or zero for a steady path.</summary>
    public double FadingHz { get; init; }

    /// <summary>The steady power over the scattered power (Rician K), or null for Rayleigh fading.</summary>
    public double? RicianKDb { get; init; }

    /// <summary>All arrivals fade together, so the path keeps its shape. Otherwise each fades by itself.</summary>
    public bool FlatFading { get; init; }
}

/// <summary>A later copy of a path's signal. All three figures are relative to the first arrival.</summary>
internal readonly record struct LoopbackEcho(double DelaySamples, double GainDb, double PhaseDegrees);
