using System.Numerics;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Theory;

namespace Radio.Loopback.Physics;

/// <summary>One of the ways by which a path's signal arrives, as the seed has drawn it.</summary>
/// <param name="DelaySamples">Its whole delay.</param>
/// <param name="RelativeGain">Its phase, and its share of the path's amplitude.</param>
/// <param name="Fading">Null on a steady path.</param>
internal sealed record Arrival(double DelaySamples, Complex RelativeGain, Fading? Fading)
{
    public static Arrival[] Of(LoopbackPath path, long seed)
    {
        var random = new SeededRandom(seed, Draw.Path, (3 * (int)path.From) + (int)path.To);
        double pathRadians = random.NextRadians();
        LoopbackEcho[] echoes = [default, .. path.Echoes];

        // The arrivals share the path's power, so that echoes leave the mean SNR where the gain puts it.
        double totalPower = echoes.Sum(echo => Decibels.ToPower(echo.GainDb));
        var arrivals = new Arrival[echoes.Length];
        Fading? fading = null;
        foreach ((int index, LoopbackEcho echo) in echoes.Index())
        {
            if (path.FadingHz > 0 && (fading is null || !path.FlatFading))
            {
                fading = new Fading(path.FadingHz, path.RicianKDb, random);
            }

            double amplitude = Math.Sqrt(Decibels.ToPower(echo.GainDb) / totalPower);
            double radians = pathRadians + double.DegreesToRadians(echo.PhaseDegrees);
            Complex gain = Complex.FromPolarCoordinates(amplitude, radians);
            arrivals[index] = new Arrival(path.DelaySamples + echo.DelaySamples, gain, fading);
        }

        return arrivals;
    }

    /// <summary>A path's mean SNR in dB before any step, or null where there is no such link.</summary>
    public static double? SnrDb(LoopbackPath path, Gains gains) => (path.From, path.To) switch
    {
        (Station.A, Station.Relay) => gains.H1Db,
        (Station.B, Station.Relay) => gains.H2Db,
        (Station.Relay, Station.A) => gains.H3Db,
        (Station.Relay, Station.B) => gains.H4Db,
        (Station.B, Station.A) => gains.H5Db,
        (Station.A, Station.B) => gains.H6Db,
        _ => path.LevelDb,
    };
}
