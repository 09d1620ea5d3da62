using System.CommandLine;
using Radio.Cli.Runs;
using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Hosting;
using Radio.Hosting.CommandLine;
using Radio.Loopback;
using Radio.Theory;

namespace Radio.Cli.Commands;

/// <summary>relaysdr medium: the loopback channel alone.</summary>
internal static class MediumCommand
{
    private const string Description = """
        Run the loopback channel until SIGINT or SIGTERM, for stations started by hand with the same profile.

        Example:
          relaysdr medium --profile lab.toml --gains 20,20,20,20 --realtime
        """;

    public static Command Create()
    {
        Option<string?> profile = SharedOptions.Path("--profile", "P", "The experiment's profile (required).");
        Option<Gains?> gains = ChannelOptions.Gains();
        Option<Duplex?> duplex = SharedOptions.Duplex();
        Option<long?> seed = ChannelOptions.Seed();
        Option<bool> realtime = ChannelOptions.Realtime();
        var command = new Command("medium", Description) { profile, gains, duplex, seed, realtime };
        command.SetAction(parsed =>
        {
            string path = parsed.GetValue(profile)
                ?? throw new BadInputException("The medium needs the stations' profile. Give '--profile FILE'.");
            Profile loaded = Profile.Load(path).WithDuplex(parsed.GetValue(duplex));
            if (loaded.UsesBoards)
            {
                throw new BadInputException(
                    $"'{loaded.Source}' names boards, and boards need no medium. Start the stations alone.");
            }

            MediumSettings settings = ChannelOptions.Medium(
                loaded, parsed.GetValue(gains), parsed.GetValue(seed), parsed.GetValue(realtime));
            Serve(settings, loaded.Loopback.Port);
        });
        return command;
    }

    private static void Serve(MediumSettings settings, int port)
    {
        using var stop = new StopSignal();
        using var medium = new Medium(settings);
        using var server = new MediumServer(medium, port, Log.Line);
        Log.Line(
            $"The medium is listening on 127.0.0.1:{server.Port}, with gains {settings.Gains} dB, " +
            $"in {(settings.Realtime ? "real time" : "lock-step")}.");
        WaitHandle.WaitAny([stop.Token.WaitHandle, ((IAsyncResult)medium.Completion).AsyncWaitHandle]);
        if (medium.Failure is { } failure)
        {
            throw failure;
        }

        Log.Line($"Stopped after {medium.AirSeconds:0.0} s of air time, with {medium.DroppedSamples} samples dropped.");
    }
}
