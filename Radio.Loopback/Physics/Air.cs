using Radio.Devices.Profiles;
using Radio.Theory;

namespace Radio.Loopback.Physics;

/// <summary>
/// Three transmitters, three receivers and the paths between them: the paper's (1), (2) and (17). It is worked out
/// in fixed blocks of air time, so that no sample depends on how the stations cut up their streams.
/// </summary>
internal sealed class Air
{
    public const int BlockSamples = 512;

    private readonly List<Oscillator> _oscillators = [];
    private readonly List<Ray> _rays = [];

    public Air(MediumSettings settings)
    {
        Station[] stations = Enum.GetValues<Station>();
        LoopbackPath[] paths =
        [
            .. from sender in stations
               from listener in stations
               let path = settings.Bench.PathBetween(sender, listener)
               where IsHeard(path, settings)
               select path,
        ];
        double longestDelay = paths.Max(LongestDelaySamples) * settings.Oversample;
        (BoardClock Transmit, BoardClock Receive)[] clocks = [.. stations.Select(s => ClocksOf(settings, s))];
        Transmitters = [.. stations.Select(s => new Transmitter(settings, s, clocks[(int)s].Transmit, longestDelay))];
        foreach (LoopbackPath path in paths)
        {
            Transmitter sender = Transmitters[(int)path.From];
            BoardClock listener = clocks[(int)path.To].Receive;
            Arrival[] arrivals = Arrival.Of(path, settings.Seed);
            _rays.AddRange(arrivals.Select(arrival => new Ray(settings, path, arrival, sender, listener)));
        }

        Ray[] RaysTo(Station listener) => [.. _rays.Where(ray => ray.Path.To == listener)];
        Receiver ReceiverOf(Station s) =>
            new(settings, s, clocks[(int)s].Receive, RaysTo(s)) { Deafness = Transmitters[(int)s].Deafness };

        Receivers = [.. stations.Select(ReceiverOf)];
        SetGains(settings.Gains);
    }

    public Transmitter[] Transmitters { get; }

    public Receiver[] Receivers { get; }

    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    public void SetGains(Gains gains)
    {
        foreach (Ray ray in _rays)
        {
            ray.SetSnr(Arrival.SnrDb(ray.Path, gains));
        }
    }

    /// <summary>Call once all have sent and received up to an air time.</summary>
    public void BeginBlock(long airSample)
    {
        foreach (Oscillator oscillator in _oscillators)
        {
            oscillator.BeginBlock(airSample);
        }
    }

    // In half duplex a station's own signal is no echo but deafness.
    private static bool IsHeard(LoopbackPath path, MediumSettings settings) => path.From == path.To
        ? settings is { InBand: true, Duplex: Duplex.Full } && path.LevelDb is not null
        : settings.InBand || path.From == Station.Relay || path.To == Station.Relay;

    private static double LongestDelaySamples(LoopbackPath path) =>
        path.DelaySamples + path.Echoes.Select(echo => echo.DelaySamples).DefaultIfEmpty().Max();

    // One board has one oscillator for both of its chains.
    private (BoardClock Transmit, BoardClock Receive) ClocksOf(MediumSettings settings, Station station)
    {
        BoardClock ClockOf(LoopbackBoard board, int chain)
        {
            var random = new SeededRandom(settings.Seed, Draw.Oscillator, (2 * (int)station) + chain);
            _oscillators.Add(new Oscillator(board.Oscillator, settings.BoardRateHz, random));
            return new BoardClock(board.ClockPpm, _oscillators[^1]);
        }

        LoopbackStation boards = settings.Bench[station];
        BoardClock transmit = ClockOf(boards.Transmit, 0);
        return (transmit, boards.TwoBoards ? ClockOf(boards.Receive, 1) : transmit);
    }
}
