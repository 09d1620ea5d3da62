using Radio.Devices;
using Radio.Devices.Diagnosis;
using Radio.Devices.Profiles;
using Radio.Devices.Text;
using Radio.Hosting;
using Radio.Hosting.Files;
using Radio.Theory;

namespace Radio.Cli.Commands;

/// <summary>relaysdr doctor --write: a first profile from the boards that a search finds.</summary>
internal static class ProfileWriting
{
    /// <summary>
    /// A frequency that is not given is asked for, and never chosen: only the user knows where they may transmit.
    /// </summary>
    public static IEnumerable<Finding> Run(string path, string? uplink, string? downlink, Station[] stations)
    {
        if (Paths.KindOf(path) == FileKind.Regular)
        {
            throw new BadInputException($"--write: '{path}' exists already. Choose another name, or remove it.");
        }

        FileChecks.RequireWritable(path, "--write");
        double? uplinkHz = uplink is null ? null : ParseFrequency(uplink, "--uplink");
        double? downlinkHz = downlink is null ? null : ParseFrequency(downlink, "--downlink");
        IReadOnlyList<FoundBoard> boards = FoundBoard.Search(Log.Line);
        foreach (Finding finding in InstallationCheck.Describe(boards))
        {
            yield return finding;
        }

        FirstProfile profile = new(boards, stations, Log.Line);
        foreach (Finding finding in profile.Findings)
        {
            yield return finding;
        }

        uplinkHz ??= Ask("uplink", "the nodes send");
        downlinkHz ??= Ask("downlink", "the relay sends");
        Save(path, profile.Text(uplinkHz.Value, downlinkHz.Value));
        yield return new Finding(
            "new profile", Verdict.Ok, $"Wrote {path}. Check it with: relaysdr doctor --profile {path}");
    }

    private static double ParseFrequency(string text, string name) =>
        Quantity.Parse(text, Unit.Hertz, name, AirProfile.LowestFrequencyHz, AirProfile.HighestFrequencyHz);

    private static double Ask(string band, string use)
    {
        while (true)
        {
            Console.Error.WriteLine(
                $"The {band} frequency, on which {use}, with its unit. Name one on which you may transmit:");
            string answer = Console.ReadLine()
                ?? throw new BadInputException($"No {band} frequency was given, so no profile was written. Add --{band}.");
            try
            {
                return ParseFrequency(answer, $"The {band}");
            }
            catch (BadInputException mistake) when (!Console.IsInputRedirected)
            {
                Console.Error.WriteLine(mistake.Message);
            }
        }
    }

    private static void Save(string path, string text)
    {
        try
        {
            File.WriteAllText(path, text);
        }
        catch (Exception error) when (FileChecks.IsFileError(error))
        {
            throw new RunFailedException($"--write: cannot write '{path}': {FileChecks.Reason(error)}.", error);
        }
    }
}
