using System.Globalization;
using Radio.Devices.Diagnosis;
using Radio.Devices.Profiles;
using Radio.Schemes;
using Radio.Schemes.Superposition;
using Radio.Theory;

namespace Radio.Lab.Speed;

/// <summary>
/// The doctor's check of whether this computer can do a station's signal processing at a profile's sample rate.
/// </summary>
internal static class SpeedCheck
{
    // The board's driver and the front end need time too.
    private const double Headroom = 1.5;

    /// <summary>Times superposition, the most work of all schemes, at gains that keep the decoder busy.</summary>
    public static IEnumerable<Finding> Examine(Profile profile, Station[] stations)
    {
        Gains gains = profile.Air.UplinkHz == profile.Air.DownlinkHz
            ? new(30, 15, 20, 30, -30, -30)
            : new(30, 15, 20, 30);
        StationSpeeds speeds = StationSpeeds.Measure(SchemeChoice.Of(SuperpositionScheme.Instance), gains, repeats: 1);
        foreach (Station station in stations)
        {
            bool onWallClock = profile.UsesBoards || profile.Loopback.Realtime;
            yield return Judge(station, speeds[station], profile.Air.SampleRateHz, onWallClock);
        }
    }

    public static Finding Judge(Station station, double highestHz, double wantedHz, bool onWallClock)
    {
        bool suffices = !onWallClock || highestHz >= Headroom * wantedHz;
        Verdict verdict = suffices ? Verdict.Ok : highestHz < wantedHz ? Verdict.Problem : Verdict.Note;
        string holds = string.Create(
            CultureInfo.InvariantCulture,
            $"Alone on this computer it holds about {highestHz / 1e6:0.#} MS/s; " +
            $"the profile asks for {wantedHz / 1e6:0.##}.");
        string advice = string.Create(
            CultureInfo.InvariantCulture,
            $" Set sample_rate to {highestHz / Headroom / 1e6:0.#} MS/s or less, or close other programs.");
        return new Finding(
            $"speed {station.ToString().ToLowerInvariant()}", verdict, suffices ? holds : holds + advice);
    }
}
