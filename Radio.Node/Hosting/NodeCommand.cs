using System.CommandLine;
using Radio.Devices;
using Radio.Hosting;
using Radio.Hosting.CommandLine;
using Radio.Hosting.Events;
using Radio.Hosting.Files;
using Radio.Hosting.Recording;
using Radio.Hosting.Reporting;
using Radio.Theory;

namespace Radio.Node.Hosting;

/// <summary>A node's command line, for 'relaysdr node' and for the node's own program.</summary>
internal sealed class NodeCommand
{
    private const string Description = """
        Run one node. It exits once both payloads are through.

        Examples:
          relaysdr node --role a --profile lab.toml --send photo.jpg --receive reply.bin
          tar c data | relaysdr node --role b --profile lab.toml --send - --receive - | tar x
          sudo relaysdr node --role a --profile lab.toml --tun relay0
        """;

    private readonly Option<Station?> _role = SharedOptions.Parsed<Station?>(
        "--role", "a|b", "Which node this is (required).", text => text switch
    {
        "a" or "A" => Station.A,
        "b" or "B" => Station.B,
        _ => throw new FormatException($"'{text}' is not a node. Give a or b."),
    });

    private readonly Option<string?> _send = SharedOptions.Path(
        "--send", "F", "The file to send; - is standard input. Without it the node sends nothing.");
    private readonly Option<string?> _receive = SharedOptions.Path(
        "--receive",
        "F",
        "Where received bytes go; - is standard output. The default is received-by-ROLE.bin under --out.");
    private readonly Option<double?> _seconds = SharedOptions.Seconds(
        "--seconds", "Send test traffic for this much air time, and check the far node's, which must do the same.");
    private readonly Option<long?> _seed = SharedOptions.Seed(
        "The test traffic's seed, which both nodes must share (1).");
    private readonly Option<string?> _tun = new("--tun")
    {
        HelpName = "NAME",
        Description = "Carry the IP packets of this Linux interface until stopped.",
    };
    private readonly Option<double?> _timeout = SharedOptions.Seconds(
        "--timeout", "Fail after this much air time without a link. Without it the node waits.");
    private readonly Option<bool> _follow = new("--follow")
    {
        Description = "Take part in the sweep that the relay leads with 'relaysdr sweep --lead', and exit at its end.",
    };

    private readonly Option<GeneratedTraffic?> _generate = new("--generate") { Hidden = true };
    private readonly StationOptions _station;

    private NodeCommand(Command command, ILaboratory? laboratory)
    {
        Option[] options = [_role, _send, _receive, _seconds, _seed, _tun, _follow, _timeout, _generate];
        foreach (Option option in options)
        {
            command.Options.Add(option);
        }

        _station = new StationOptions(command, laboratory);
    }

    public static T Define<T>(T command, ILaboratory? laboratory)
        where T : Command
    {
        command.Description = Description;
        command.SetAction(new NodeCommand(command, laboratory).Run);
        return command;
    }

    private static StationOutcome Carry(NodeTraffic traffic, NodeOptions options, StationSession session)
    {
        using var payloads = new NodePayloads(traffic, options.Role, session.Monitor);
        StationReport report;
        try
        {
            report = session.OnTheAir((radio, recorder) => NodeStation.Run(
                options with { Observer = session.Monitor, ParallelDecoding = session.ParallelDecoding },
                radio,
                recorder?.Wrap(payloads.Source) ?? payloads.Source,
                recorder?.Wrap(payloads.Sink) ?? payloads.Sink,
                session.Stop));
            if (report.State != "done")
            {
                throw new RunFailedException(
                    "The radio's stream ended before both payloads were through. Start the stations again.");
            }
        }
        catch (OperationCanceledException) when (traffic.TunName is not null)
        {
            // An interface has no last packet, so a signal is its ordinary end.
            report = session.Monitor.Latest ?? new StationReport { Station = options.Role, State = "searching" };
        }

        return payloads.Finish(report, session.Stop);
    }

    private int Run(ParseResult parsed)
    {
        Station role = parsed.GetValue(_role)
            ?? throw new BadInputException("Say which node this is: '--role a' or '--role b'.");
        var options = new NodeOptions(role)
        {
            SendSeconds = parsed.GetValue(_seconds),
            GiveUpSeconds = parsed.GetValue(_timeout),
            FollowsSweep = parsed.GetValue(_follow),
        };
        if (options is { FollowsSweep: true, SendSeconds: not null })
        {
            throw new BadInputException(
                "With --follow the relay times each point. Give --seconds to 'relaysdr sweep' instead.");
        }

        bool testTraffic = options.FollowsSweep || options.SendSeconds is not null;
        var traffic = new NodeTraffic
        {
            SendPath = parsed.GetValue(_send),
            ReceivePath = parsed.GetValue(_receive),
            Generated = parsed.GetValue(_generate) ?? (testTraffic ? GeneratedTraffic.Test : null),
            Seed = parsed.GetValue(_seed) ?? NodeTraffic.DefaultSeed,
            TunName = parsed.GetValue(_tun),
        };
        traffic.RequireOneKind();

        StationSetup setup = _station.Read(parsed, role, traffic.SendPath, traffic.ReceivePath);
        if (setup is { Json: true, PayloadOnStandardOutput: true })
        {
            throw new BadInputException(
                "--json and '--receive -' both need standard output. Use '--out DIR' for the result.");
        }

        if (traffic is { CarriesFiles: true, ReceivePath: null } && setup.OutFolder is { } folder)
        {
            traffic = traffic with { ReceivePath = Path.Combine(folder, NodeTraffic.ReceivedFileName(role)) };
        }

        if (traffic.ReceivePath is { } receivePath)
        {
            FileChecks.RequireWritable(receivePath, "--receive", traffic.SendPath, setup.ProfilePath);
        }
        else if (traffic.CarriesFiles && setup.SupervisorPipe is null)
        {
            Log.Line("Without --receive or --out, whatever arrives is counted and not kept.");
        }

        var recorded = new RecordedStation(role)
        {
            SendSeconds = options.SendSeconds,
            GiveUpSeconds = options.GiveUpSeconds,
            FollowsSweep = options.FollowsSweep ? true : null,
        };
        return StationHost.Run(setup, recorded, session => Carry(traffic, options, session));
    }
}
