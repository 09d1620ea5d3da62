using System.Diagnostics;
using Radio.Devices.Profiles;
using Radio.Devices.Soapy.Binding;

namespace Radio.Devices.Soapy;

/// <summary>Opens the board that a profile names, and no other.</summary>
internal static class BoardOpener
{
    /// <summary>Another station's search claims every board of its kind for some milliseconds.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1.5);

    private const int LongestPauseMs = 100;

    private const string UsualCure =
        "Check its cable and that no other program holds it; 'relaysdr doctor --search' lists the boards.";

    public static Device Open(string name)
    {
        SoapyLibrary.Load();
        var given = DeviceArguments.Parse(name);
        var traits = DriverTraits.Of(given.Driver);
        DeviceArguments arguments = traits.Complete(given);
        RequireTheNamedBoard(arguments, name);
        long began = Stopwatch.GetTimestamp();
        while (true)
        {
            if (Native.MakeStrArgs(arguments.Text) is not 0 and nint handle)
            {
                return new Device(handle, name, traits);
            }

            string reason = Device.LastError();
            if (reason.EndsWith("make() no match", StringComparison.Ordinal))
            {
                throw new BadInputException(
                    $"SoapySDR has no driver '{given.Driver}' for the board '{name}'.\n"
                    + $"Check the spelling, or {traits.Installation}; 'relaysdr doctor' lists the modules.");
            }

            if (Stopwatch.GetElapsedTime(began) > Patience)
            {
                string cure = $"{UsualCure} {traits.IfNotFound}".TrimEnd();
                throw new RunFailedException($"The board '{name}' cannot be opened: {reason}.\n{cure}");
            }

            // Stations that start together would otherwise collide at every try.
            Thread.Sleep(Random.Shared.Next(1, LongestPauseMs));
        }
    }

    /// <summary>
    /// SoapySDR opens the first board that the driver's search gives, and some searches ignore the address.
    /// </summary>
    private static void RequireTheNamedBoard(DeviceArguments arguments, string name)
    {
        if (arguments["uri"] is not { } uri)
        {
            return;
        }

        string? first = SoapyLibrary.Search(arguments.Text).FirstOrDefault()?.GetValueOrDefault("uri");
        if (first is not null && first != uri)
        {
            throw new BadInputException(
                $"The driver would open '{first}' in place of the board '{name}'.\n"
                + "Update its module, or give the uri that 'relaysdr doctor --search' prints and connect only that board.");
        }
    }
}
