using Radio.Devices.Profiles;
using Radio.Devices.Soapy.Binding;
using Radio.Devices.Text;
using Radio.Theory;

namespace Radio.Devices.Diagnosis;

/// <summary>Deals the boards that a search finds out to the stations, and writes a profile for them.</summary>
internal sealed class FirstProfile
{
    private const string Section = "new profile";

    private readonly Dictionary<Station, (SurveyedBoard Transmit, SurveyedBoard Receive)> _stations = [];
    private readonly List<Finding> _findings = [];

    /// <param name="boards">What the search found.</param>
    /// <param name="stations">The stations that get boards, in this order, for as long as they last.</param>
    /// <param name="warn">Takes the drivers' warnings.</param>
    public FirstProfile(IEnumerable<FoundBoard> boards, IEnumerable<Station> stations, Action<string> warn)
    {
        using SoapyLog log = new(warn);
        List<SurveyedBoard> free = [.. boards.Select(TrySurvey).OfType<SurveyedBoard>()];
        foreach (Station station in stations)
        {
            if (TakeBoards(free) is { } taken)
            {
                _stations[station] = taken;
            }
        }

        if (_stations.Count == 0)
        {
            throw new RunFailedException(
                "No profile was written: a station needs one full-duplex board, or one to send and one to receive.\n"
                + "Connect them, and see 'relaysdr doctor --search'.");
        }

        _findings.AddRange(free.Select(board => Note($"The board '{board.Found.Arguments}' is left over.")));
        _findings.AddRange(Enum.GetValues<Station>().Except(_stations.Keys).Select(station => Note(
            $"[{Profile.KeyOf(station)}] has no board yet. Add the lines that this command writes on its computer.")));
    }

    /// <summary>What the user should know of the dealing.</summary>
    public IReadOnlyList<Finding> Findings => _findings;

    /// <summary>The profile. It refuses a frequency that one of its boards cannot reach.</summary>
    public string Text(double uplinkHz, double downlinkHz)
    {
        AirProfile air = AirProfile.Default with { UplinkHz = uplinkHz, DownlinkHz = downlinkHz };
        if (air.BandsOverlap)
        {
            string width = Quantity.Frequency(air.SampleRateHz);
            throw new BadInputException(
                $"The downlink overlaps the uplink. Make them equal, or at least {width} apart.");
        }

        IEnumerable<SurveyedBoard> used =
            _stations.Values.SelectMany(boards => new[] { boards.Transmit, boards.Receive });
        bool SuitsAll(int factor) => used.All(board => board.Oversampling.Contains(factor));
        int oversample = SurveyedBoard.UsualOversampling.FirstOrDefault(SuitsAll, 1);
        string[] lines =
        [
            "# A first profile, written by relaysdr doctor. Read docs/lab-guide.md before you connect a transmitter.",
            "",
            $"format = {Profile.Format}",
            "",
            "[air]",
            $"sample_rate = \"{Quantity.Rate(air.SampleRateHz)}\"",
            $"oversample = {oversample}",
            $"uplink = \"{Quantity.Frequency(uplinkHz)}\"",
            $"downlink = \"{Quantity.Frequency(downlinkHz)}\"",
            .. Enum.GetValues<Station>().SelectMany(station => StationLines(station, air)),
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static Finding Note(string message) => new(Section, Verdict.Note, message);

    private static (SurveyedBoard, SurveyedBoard)? TakeBoards(List<SurveyedBoard> free)
    {
        if (free.Find(board => board.FullDuplex) is { } both)
        {
            free.Remove(both);
            return (both, both);
        }

        // Boards that can only receive go first, which keeps the others for sending.
        SurveyedBoard? receive =
            free.Where(board => board.ReceiveHz is not null).MinBy(board => board.TransmitHz is not null);
        SurveyedBoard? transmit = free.Find(board => board != receive && board.TransmitHz is not null);
        if (receive is null || transmit is null)
        {
            return null;
        }

        free.Remove(receive);
        free.Remove(transmit);
        return (transmit, receive);
    }

    private static void RequireReach(FoundBoard board, ValueRange[]? ranges, double frequencyHz, string verb)
    {
        if (ranges is { Length: > 0 } && !ranges.Any(range => range.Contains(frequencyHz)))
        {
            var spans =
                ranges.Select(range => $"{Quantity.Frequency(range.Minimum)} to {Quantity.Frequency(range.Maximum)}");
            throw new BadInputException(
                $"The board '{board.Arguments}' cannot {verb} on {Quantity.Frequency(frequencyHz)}. "
                + $"Choose a frequency within {string.Join(" or ", spans)}.");
        }
    }

    private SurveyedBoard? TrySurvey(FoundBoard found)
    {
        try
        {
            return SurveyedBoard.Open(found);
        }
        catch (Exception failure) when (failure is BadInputException or RunFailedException)
        {
            _findings.Add(Note(failure.Message));
            return null;
        }
    }

    private IEnumerable<string> StationLines(Station station, AirProfile air)
    {
        string[] heading = ["", $"[{Profile.KeyOf(station)}]"];
        if (!_stations.TryGetValue(station, out (SurveyedBoard Transmit, SurveyedBoard Receive) boards))
        {
            string placeholder = $"driver=DRIVER,serial=SERIAL_{station.ToString().ToUpperInvariant()}";
            return [.. heading, $"device = \"{placeholder}\"  # to be filled in"];
        }

        (SurveyedBoard transmit, SurveyedBoard receive) = boards;
        RequireReach(transmit.Found, transmit.TransmitHz, air.TransmitHz(station), "transmit");
        RequireReach(receive.Found, receive.ReceiveHz, air.ReceiveHz(station), "receive");
        string[] devices = transmit == receive
            ? [transmit.Found.Line("device")]
            : [transmit.Found.Line("tx_device"), receive.Found.Line("rx_device")];
        return
        [
            .. heading,
            .. devices,
            "tx_gain = \"auto\"",
            $"{ChainProfile.LimitKey} = {transmit.GainLimit}  # for cables with 50 dB of attenuation; lower it for anything else",
            "rx_gain = \"auto\"",
        ];
    }
}
