using Radio.Theory;

namespace Radio.Devices.Profiles;

/// <summary>A stranger's signal at one station's receiver: a tone, or white noise.</summary>
/// <param name="Station">Who hears it.</param>
/// <param name="LevelDb">Its mean power while it is on, above the noise of the whole sample rate.</param>
internal sealed record LoopbackInterferer(Station Station, double LevelDb)
{
    /// <summary>A tone's distance from the receiver's centre frequency, or null for white noise.</summary>
    public double? ToneHz { get; init; }

    public double DriftHzPerSecond { get; init; }

    /// <summary>The length of each burst, or null if it is always on.</summary>
    public double? BurstSeconds { get; init; }

    /// <summary>The share of the time that the bursts take, on average.</summary>
    public double Duty { get; init; } = 1;

    public double FadingHz { get; init; }

    public double? RicianKDb { get; init; }

    public double FromSeconds { get; init; }

    public double UntilSeconds { get; init; } = double.PositiveInfinity;
}
