using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization;
using Radio.Devices;
using Radio.Devices.Diagnosis;
using Radio.Devices.Profiles;
using Radio.Hosting;
using Radio.Lab.Reports;
using Radio.Lab.Speed;
using Radio.Theory;

namespace Radio.Cli.Commands;

/// <summary>relaysdr doctor.</summary>
internal static class DoctorCommand
{
    private const int JsonFormat = 1;
    private const int MessageColumn = 24;

    private static readonly JsonSerializerOptions JsonStyle = new()
    {
        WriteIndented = true,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    public static Command Create()
    {
        Option<string> profile = new("--profile") { HelpName = "FILE|NAME", Description = "Check this profile against its boards, and receive from each for a second." };
        Option<string> role = new("--role") { HelpName = "a|b|relay", Description = "Check only this station's boards; the others may be on other computers." };
        Option<bool> search = new("--search") { Description = "Ask every driver for its boards. Some drivers broadcast on the network to do so." };
        Option<bool> json = new("--json") { Description = "Print one JSON object." };
        Command command = new("doctor", """
            Check the SoapySDR library, its modules, a profile's boards, and whether this computer keeps up. It never transmits.
            Example: relaysdr doctor --profile bench.toml --role relay
            """) { profile, role, search, json };
        command.SetAction(parsed =>
        {
            Profile? loaded = parsed.GetValue(profile) is { } name ? Profile.Load(name) : null;
            Station[] stations = parsed.GetValue(role)?.ToLowerInvariant() switch
            {
                null => Enum.GetValues<Station>(),
                ("a" or "b" or "relay") and string key when loaded is not null => [Enum.Parse<Station>(key, ignoreCase: true)],
                _ => throw new BadInputException("--role takes a, b or relay, and needs --profile."),
            };
            return Report(Examine(loaded, stations, parsed.GetValue(search)), parsed.GetValue(json));
        });
        return command;
    }

    private static IEnumerable<Finding> Examine(Profile? profile, Station[] stations, bool search) =>
        Doctor.Examine(profile, stations, search, Log.Line, CancellationToken.None).Concat(profile is null ? [] : SpeedCheck.Examine(profile, stations));

    private static int Report(IEnumerable<Finding> examination, bool json)
    {
        List<Finding> findings = [];
        foreach (Finding finding in examination)
        {
            findings.Add(finding);
            if (!json)
            {
                string heading = $"{finding.Verdict.ToString().ToLowerInvariant(),-9}{finding.Section}";
                Console.WriteLine(heading.PadRight(MessageColumn) + finding.Message.ReplaceLineEndings(Environment.NewLine + new string(' ', MessageColumn)));
            }
        }

        Finding[] problems = [.. findings.Where(finding => finding.Verdict == Verdict.Problem)];
        if (json)
        {
            Console.WriteLine(JsonSerializer.Serialize(new { Format = JsonFormat, Ok = problems.Length == 0, Findings = findings }, JsonStyle));
        }

        return problems.Length == 0
            ? 0
            : throw new RunFailedException((problems.Length == 1 ? "" : $"{problems.Length} problems. The first: ") + problems[0].Message);
    }
}
