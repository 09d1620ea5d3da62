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
internal sealed class DoctorCommand
{
    private const int JsonFormat = 1;
    private const int MessageColumn = 24;

    private static readonly JsonSerializerOptions JsonStyle = new()
    {
        WriteIndented = true,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    private readonly Option<string> _profile = new("--profile")
    {
        HelpName = "FILE|NAME",
        Description = "Check this profile against its boards, and receive from each for a second.",
    };

    private readonly Option<string> _role = new("--role")
    {
        HelpName = "a|b|relay",
        Description = "Check or write only this station's boards; the others may be on other computers.",
    };

    private readonly Option<bool> _search = new("--search")
    {
        Description = "Ask every driver for its boards. Some drivers broadcast on the network to do so.",
    };

    private readonly Option<string> _write = new("--write")
    {
        HelpName = "FILE",
        Description = "Search, and write a first profile for the boards found. It asks for the frequencies.",
    };

    private readonly Option<string> _uplink = new("--uplink")
    {
        HelpName = "HZ",
        Description = "With --write: the frequency on which the nodes send.",
    };

    private readonly Option<string> _downlink = new("--downlink")
    {
        HelpName = "HZ",
        Description = "With --write: the frequency on which the relay sends.",
    };

    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object." };

    public static Command Create() => new DoctorCommand().Build();

    private Command Build()
    {
        Command command = new("doctor", """
            Check the SoapySDR library, its modules, a profile's boards, and whether this computer keeps up. It never transmits.
            Example: relaysdr doctor --profile bench.toml --role relay
            """) { _profile, _role, _search, _write, _uplink, _downlink, _json };
        command.SetAction(parsed => Report(Examine(parsed), parsed.GetValue(_json)));
        return command;
    }

    private IEnumerable<Finding> Examine(ParseResult parsed)
    {
        string? name = parsed.GetValue(_profile);
        string? written = parsed.GetValue(_write);
        string? uplink = parsed.GetValue(_uplink);
        string? downlink = parsed.GetValue(_downlink);
        bool takesRole = (name ?? written) is not null;
        Station[] stations = parsed.GetValue(_role)?.ToLowerInvariant() switch
        {
            null => Enum.GetValues<Station>(),
            ("a" or "b" or "relay") and string key when takesRole => [Enum.Parse<Station>(key, ignoreCase: true)],
            _ => throw new BadInputException("--role takes a, b or relay, and needs --profile or --write."),
        };
        if (written is not null)
        {
            return name is null && written != ""
                ? ProfileWriting.Run(written, uplink, downlink, stations)
                : throw new BadInputException("--write takes the name of a new file, and does not go with --profile.");
        }

        if ((uplink ?? downlink) is not null)
        {
            throw new BadInputException("--uplink and --downlink go with --write.");
        }

        Profile? profile = name is null ? null : Profile.Load(name);
        bool search = parsed.GetValue(_search);
        IEnumerable<Finding> findings = Doctor.Examine(profile, stations, search, Log.Line, CancellationToken.None);
        return profile is null ? findings : findings.Concat(SpeedCheck.Examine(profile, stations));
    }

    private static int Report(IEnumerable<Finding> examination, bool json)
    {
        List<Finding> findings = [];
        foreach (Finding finding in examination)
        {
            findings.Add(finding);
            if (!json)
            {
                string heading = $"{finding.Verdict.ToString().ToLowerInvariant(),-9}{finding.Section}";
                string indentedBreak = Environment.NewLine + new string(' ', MessageColumn);
                Console.WriteLine(heading.PadRight(MessageColumn) + finding.Message.ReplaceLineEndings(indentedBreak));
            }
        }

        Finding[] problems = [.. findings.Where(finding => finding.Verdict == Verdict.Problem)];
        if (json)
        {
            var report = new { Format = JsonFormat, Ok = problems.Length == 0, Findings = findings };
            Console.WriteLine(JsonSerializer.Serialize(report, JsonStyle));
        }

        string count = problems.Length > 1 ? $"{problems.Length} problems. The first: " : "";
        return problems.Length == 0 ? 0 : throw new RunFailedException(count + problems[0].Message);
    }
}
