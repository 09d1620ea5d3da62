using Radio.Devices.Profiles;
using Radio.Devices.Text;
using Radio.Theory;

namespace Radio.Devices.Diagnosis;

/// <summary>Examines the installation and a profile's boards. Nothing here transmits.</summary>
internal static class Doctor
{
    /// <summary>Findings come one by one, since opening a board takes seconds.</summary>
    public static IEnumerable<Finding> Examine(
        Profile? profile, IEnumerable<Station> stations, bool search, Action<string> warn, CancellationToken cancellation)
    {
        bool needsBoards = profile is { UsesBoards: true };
        IReadOnlyList<Finding> installation = InstallationCheck.Run(needsBoards, search, warn);
        if (profile is null)
        {
            return installation;
        }

        IEnumerable<Finding> findings = installation.Append(new Finding("profile", Verdict.Ok, Describe(profile)));
        return needsBoards && installation.All(finding => finding.Verdict != Verdict.Problem)
            ? findings.Concat(stations.SelectMany(station => StationCheck.Run(profile, station, warn, cancellation)))
            : findings;
    }

    private static string Describe(Profile profile)
    {
        AirProfile air = profile.Air;
        string bands = air.InBand
            ? $"everything on {Quantity.Frequency(air.UplinkHz)}"
            : $"uplink {Quantity.Frequency(air.UplinkHz)}, downlink {Quantity.Frequency(air.DownlinkHz)}";
        string oversampled = air.Oversampling.Factor > 1 ? $" oversampled {air.Oversampling.Factor} times" : "";
        string turns = air.Duplex == Duplex.Half ? " in half duplex" : "";
        string radios = profile.UsesBoards ? "boards" : "loopback";
        return $"{profile.Source}: {radios} at {Quantity.Rate(air.SampleRateHz)}{oversampled}, {bands}{turns}.";
    }
}
