using Radio.Devices.Text;
using Radio.Theory;

namespace Radio.Devices.Profiles;

/// <summary>One experiment: the air, the three stations' boards or else the simulated channel.</summary>
/// <param name="Source">The path or built-in name that it was loaded from.</param>
internal sealed record Profile(
    string Source, AirProfile Air, StationProfile A, StationProfile B, StationProfile Relay, LoopbackProfile Loopback)
{
    public const int Format = 1;
    public const int MostBytes = 64 * 1024;

    /// <summary>Ideal loopback at 2 MS/s on two bands.</summary>
    public static Profile Default { get; } = Read(new ProfileTable("default", "", 0), "default");

    public bool UsesBoards => A.UsesBoards || B.UsesBoards || Relay.UsesBoards;

    public StationProfile this[Station station] => station switch
    {
        Station.A => A,
        Station.B => B,
        _ => Relay,
    };

    /// <summary>Loads a file or, if there is no such file, the built-in profile of that name.</summary>
    public static Profile Load(string pathOrBuiltInName) => Parse(TextOf(pathOrBuiltInName), pathOrBuiltInName);

    public static string TextOf(string pathOrBuiltInName)
    {
        bool isName = !File.Exists(pathOrBuiltInName) && Path.GetFileName(pathOrBuiltInName) == pathOrBuiltInName;
        return isName
            ? BuiltInProfiles.Text(pathOrBuiltInName)
            : UserText.Read(pathOrBuiltInName, MostBytes, "profile");
    }

    public static Profile Parse(string text, string source)
    {
        ProfileTable root = ProfileSyntax.Parse(text, source);
        return root.Keys.Any()
            ? Read(root, source)
            : throw root.Error("the profile is empty. Start from one of 'relaysdr profile list'.");
    }

    /// <summary>The name of a station's table.</summary>
    public static string KeyOf(Station station) => station.ToString().ToLowerInvariant();

    public Profile WithSampleRate(double? sampleRateHz) =>
        this with { Air = Air with { SampleRateHz = sampleRateHz ?? Air.SampleRateHz } };

    /// <summary>The same with the command line's --duplex. On loopback, half duplex moves all to the uplink.</summary>
    public Profile WithDuplex(Duplex? duplex)
    {
        Profile profile = this with { Air = Air with { Duplex = duplex ?? Air.Duplex } };
        if (profile.Air.Duplex == Duplex.Half && !UsesBoards)
        {
            profile = profile with { Air = profile.Air with { DownlinkHz = Air.UplinkHz } };
        }

        return HalfDuplexNeeds.Objection(profile) is string objection
            ? throw new BadInputException($"{Source}: {objection}")
            : profile;
    }

    private static Profile Read(ProfileTable root, string source)
    {
        if (root.Whole("format", 1, int.MaxValue) is > Format and long format)
        {
            throw root.Error(
                "format", $"is {format}, and this version of RelaySdr reads format {Format}. Update RelaySdr.");
        }

        ProfileTable Section(string key) => root.Table(key) ?? root.NewChild(key, 0);

        ProfileTable air = Section("air");
        ProfileTable[] stations = [.. Enum.GetValues<Station>().Select(station => Section(KeyOf(station)))];
        StationProfile[] read = [.. stations.Select(StationProfile.Read)];
        AirProfile shared = AirProfile.Read(air, usesBoards: read.Any(station => station.UsesBoards));
        Profile profile = new(source, shared, read[0], read[1], read[2], LoopbackProfile.Read(root.Table("loopback")));
        root.RejectUnknownKeys();
        foreach (Station station in Enum.GetValues<Station>())
        {
            profile[station].Transmit.CheckLimit(stations[(int)station]);
        }

        if (profile.UsesBoards)
        {
            profile.CheckBoards(root, air, stations);
        }

        if (shared is { Duplex: Duplex.Half, InBand: false } && air.Has("downlink"))
        {
            throw air.Error("downlink", $"differs from the uplink. {HalfDuplexNeeds.OneFrequency}");
        }

        return profile.WithDuplex(null);
    }

    private void CheckBoards(ProfileTable root, ProfileTable air, ProfileTable[] stations)
    {
        foreach (string key in (string[])["uplink", "downlink"])
        {
            if (!air.Has(key))
            {
                const string Cure =
                    "A profile with boards must name both frequencies: choose ones on which you may transmit.";
                throw air.Error(key, $"is missing. {Cure}");
            }
        }

        if (Air.BandsOverlap)
        {
            string width = Quantity.Frequency(Air.SampleRateHz);
            throw air.Error("downlink", $"overlaps the uplink. Make them equal, or at least {width} apart.");
        }

        foreach (Station station in Enum.GetValues<Station>())
        {
            ProfileTable table = stations[(int)station];
            if (!this[station].UsesBoards)
            {
                const string Cure = "Boards and loopback cannot be mixed: give all three a device, or none.";
                throw table.Error($"[{table.Name}] names no device, but another station does. {Cure}");
            }

            if (this[station].Transmit.Device is null || this[station].Receive.Device is null)
            {
                string missing = table.Has("tx_device") ? "rx_device" : "tx_device";
                throw table.Error(
                    missing, "is missing. Give both rx_device and tx_device, or one full-duplex board as device.");
            }
        }

        if (root.Has("loopback"))
        {
            const string Cure = "Remove the one or the other.";
            throw root.Error("loopback", $"describes a simulated channel, but the stations name boards. {Cure}");
        }
    }
}
