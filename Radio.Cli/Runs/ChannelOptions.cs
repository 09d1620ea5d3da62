using System.CommandLine;
using Radio.Devices.Profiles;
using Radio.Hosting.CommandLine;
using Radio.Loopback;
using Radio.Theory;

namespace Radio.Cli.Runs;

/// <summary>The options with which 'run' and 'medium' override a profile's loopback channel.</summary>
internal static class ChannelOptions
{
    public static Option<Gains?> Gains() => SharedOptions.Parsed<Gains?>(
        "--gains",
        "H1,H2,H3,H4[,H5,H6]",
        "In dB: A to relay, B to relay, relay to A, relay to B, and on one frequency B to A, A to B (the profile's, " +
        "or 30,15,20,30).",
        text => Theory.Gains.Parse(text));

    public static Option<long?> Seed() =>
        SharedOptions.Seed("Fixes the loopback channel's noise, phases and faults (the profile's, or 1).");

    public static Option<bool> Realtime() =>
        new("--realtime") { Description = "Pace loopback by the wall clock, and drop late samples as a board does." };

    public static MediumSettings Medium(Profile profile, Gains? gains, long? seed, bool realtime)
    {
        MediumSettings settings = MediumSettings.From(profile);
        return settings with
        {
            Gains = gains ?? settings.Gains,
            Seed = seed ?? settings.Seed,
            Realtime = realtime || settings.Realtime,
        };
    }
}
