using System.Numerics;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Theory;

namespace Radio.Loopback.Physics;

/// <summary>
/// Three transmitters, three receivers and the paths between them: the paper's (1), (2) and (17). It is worked out
/// in fixed blocks of air time, so that no sample depends on how the stations cut up their streams.
/// </summary>
internal sealed class Air
{
    public const int BlockSamples = 512;

    private readonly Ray[] _rays;

    public Air(MediumSettings settings)
    {
        Station[] stations = Enum.GetValues<Station>();
        LoopbackPath[] paths =
        [
            .. from sender in stations
               from listener in stations
               let path = settings.Bench.Paths.LastOrDefault(p => p.From == sender && p.To == listener) ?? new(sender, listener)
               where IsHeard(path, settings.InBand)
               select path,
        ];
        double longestDelay = paths.Max(p => p.DelaySamples + p.Echoes.Select(e => e.DelaySamples).DefaultIfEmpty().Max());
        Transmitters = [.. stations.Select(s => new Transmitter(settings, s, (int)longestDelay + 1))];
        _rays = [.. paths.SelectMany(path => RaysOf(settings, path))];
        Receivers = [.. stations.Select(s => new Receiver(settings, s, [.. _rays.Where(ray => ray.Path.To == s)]))];
        SetGains(settings.Gains);
    }

    public Transmitter[] Transmitters { get; }

    public Receiver[] Receivers { get; }

    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    public void SetGains(Gains gains)
    {
        foreach (Ray ray in _rays)
        {
            ray.SetSnr((ray.Path.From, ray.Path.To) switch
            {
                (Station.A, Station.Relay) => gains.H1Db,
                (Station.B, Station.Relay) => gains.H2Db,
                (Station.Relay, Station.A) => gains.H3Db,
                (Station.Relay, Station.B) => gains.H4Db,
                (Station.B, Station.A) => gains.H5Db,
                (Station.A, Station.B) => gains.H6Db,
                _ => ray.Path.LevelDb,
            });
        }
    }

    private static bool IsHeard(LoopbackPath path, bool inBand) => path.From == path.To
        ? inBand && path.LevelDb is not null
        : inBand || path.From == Station.Relay || path.To == Station.Relay;

    private IEnumerable<Ray> RaysOf(MediumSettings settings, LoopbackPath path)
    {
        var random = new SeededRandom(settings.Seed, Draw.Path, (3 * (int)path.From) + (int)path.To);
        double radians = random.NextRadians();
        LoopbackEcho[] arrivals = [default, .. path.Echoes];

        // The arrivals share the path's power, so that echoes leave the mean SNR where the gain puts it.
        double totalPower = arrivals.Sum(arrival => Decibels.ToPower(arrival.GainDb));
        foreach (LoopbackEcho arrival in arrivals)
        {
            Complex gain = Complex.FromPolarCoordinates(
                Math.Sqrt(Decibels.ToPower(arrival.GainDb) / totalPower), radians + double.DegreesToRadians(arrival.PhaseDegrees));
            yield return new Ray(settings, path, Transmitters[(int)path.From], path.DelaySamples + arrival.DelaySamples, gain, random);
        }
    }
}
