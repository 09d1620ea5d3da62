using Radio.Devices.Profiles;
using Radio.Devices.Soapy;
using Radio.Devices.Text;
using Radio.Theory;

namespace Radio.Devices.Diagnosis;

/// <summary>Holds a station's boards against the profile. It never tunes a transmitter or sets up its stream.</summary>
internal static class StationCheck
{
    private const string NoGain = "There is no tx_gain, so the board will send at its lowest gain.";

    public static IReadOnlyList<Finding> Run(
        Profile profile, Station station, Action<string> warn, CancellationToken cancellation)
    {
        string section = $"station {Profile.KeyOf(station)}";
        List<Finding> findings = [];
        Finding Problem(string message) => new(section, Verdict.Problem, message);

        try
        {
            using StationBoards boards = new(profile, station, warn);
            findings.AddRange(boards.Objections().Select(Problem));
            if (findings.Count == 0)
            {
                boards.PrepareToReceive();
                findings.Add(new Finding(section, Verdict.Ok, Describe(boards, profile.Air)));
                findings.AddRange(boards.FilterObjections().Select(Problem));
                if (profile[station].Transmit is { HasFixedGain: false, SaysAuto: false })
                {
                    findings.Add(new Finding(section, Verdict.Note, NoGain));
                }

                findings.AddRange(ReceiveTrial.Run(boards.Receive, profile[station].TimeStamps, section, cancellation));
            }
        }
        catch (Exception failure) when (failure is BadInputException or RunFailedException)
        {
            findings.Add(Problem(failure.Message));
        }

        return findings;
    }

    private static string Describe(StationBoards boards, AirProfile air)
    {
        string receiver = boards.Receive.Channel.Device.Hardware;
        string hardware = boards.OneBoard
            ? $"One full-duplex board ({receiver}) {(boards.SharedClock ? "with" : "without")} time stamps"
            : $"Two boards ({boards.Transmit.Channel.Device.Hardware} and {receiver})";
        string leak = air.OffsetHz > 0
            ? $" Its carrier will leak on {Quantity.Frequency(boards.Transmit.TunedHz)}."
            : "";
        return $"{hardware}, to send on {Quantity.Frequency(boards.Transmit.FrequencyHz)} "
            + $"and receive on {Quantity.Frequency(boards.Receive.FrequencyHz)} at {Quantity.Rate(air.BoardRateHz)}.{leak}";
    }
}
