using System.Globalization;
using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Hosting.Files;
using Radio.Hosting.Recording;
using Radio.Lab.Reports;
using Radio.Lab.Results;
using Radio.Loopback;
using Radio.Node.Hosting;
using Radio.Theory;

namespace Radio.Cli.Runs;

/// <summary>All that one 'run' is to do, and the part of it that each station may be told.</summary>
/// <param name="Settings">What the result records.</param>
/// <param name="Medium">Null on boards.</param>
internal sealed record RunPlan(RunSettings Settings, MediumSettings? Medium)
{
    /// <summary>Air time without a link after which a node gives up. Null waits for ever.</summary>
    public double? GiveUpSeconds { get; init; }

    public bool Latency { get; init; }

    public string? OutFolder { get; init; }

    public string? RecordFolder { get; init; }

    public bool Live { get; init; }

    public int? LivePort { get; init; }

    public bool SendsFiles => Settings.SendA is not null || Settings.SendB is not null;

    /// <summary>Runs until interrupted.</summary>
    public bool Endless => !SendsFiles && Settings.Seconds is null;

    public string? SentBy(Station node) => node == Station.A ? Settings.SendA : Settings.SendB;

    /// <summary>Where a node's received file ends up; null if there is none, or nowhere to keep it.</summary>
    public string? ReceivedBy(Station node) => OutFolder is null || SentBy(node.Peer()) is null
        ? null
        : Path.Combine(OutFolder, NodeTraffic.ReceivedFileName(node));

    /// <summary>Refuses whatever cannot work, before anything starts.</summary>
    public void CheckFiles()
    {
        foreach (Station node in (Station[])[Station.A, Station.B])
        {
            if (SentBy(node) is { } path)
            {
                FileChecks.RequireReadable(path, $"--send-{Profile.KeyOf(node)}");
            }
        }

        if (Settings.SendA is { } sent && sent == Settings.SendB
            && Paths.KindOf(sent) == FileKind.Stream && sent != "/dev/null")
        {
            throw new BadInputException(
                $"Both nodes cannot read '{sent}', because each would get a part. Give one of them a file.");
        }

        if (OutFolder is not null)
        {
            FileChecks.RequireWritableFolder(OutFolder, "--out");
            IEnumerable<string> reported = Report.FileNames
                .Append(ResultFile.Name)
                .Select(name => Path.Combine(OutFolder, name));
            string?[] outputs = [ReceivedBy(Station.A), ReceivedBy(Station.B), .. reported];
            foreach (string output in outputs.OfType<string>())
            {
                FileChecks.RequireWritable(output, "--out", Settings.SendA, Settings.SendB, Settings.Profile);
            }

            OutputFolder.RequireRoomForRun(OutFolder);
        }

        if (RecordFolder is not null)
        {
            Array.ForEach(Enum.GetValues<Station>(), station => StationRecorder.RequireRoom(RecordFolder, station));
        }
    }

    /// <summary>A station's command line. On loopback it names no profile, no gain and not the medium's seed.</summary>
    public List<string> ArgumentsFor(Station station, int? mediumPort, string? receivePath)
    {
        List<string> arguments = [station == Station.Relay ? "relay" : "node"];
        void Add(string option, object? value)
        {
            if (value is not null)
            {
                arguments.AddRange(option, Convert.ToString(value, CultureInfo.InvariantCulture)!);
            }
        }

        if (station == Station.Relay)
        {
            Add("--scheme", Settings.Scheme?.Name);
            Add("--weight", Settings.Weight);
        }
        else
        {
            Add("--role", station == Station.A ? "a" : "b");
            Add("--send", Unmistakable(SentBy(station)));
            Add("--receive", Unmistakable(receivePath));
            Add("--generate", SendsFiles ? null : Latency ? GeneratedTraffic.Latency : GeneratedTraffic.Test);
            Add("--seconds", Settings.Seconds);
            Add("--timeout", GiveUpSeconds);
        }

        Add("--profile", Medium is null ? Unmistakable(Settings.Profile) : null);
        Add("--duplex", Medium is null ? Settings.Duplex.Name() : null);
        Add("--medium-port", mediumPort);
        Add("--sample-rate", Settings.SampleRate);
        Add("--record", Unmistakable(RecordFolder));
        if (RecordFolder is not null && Paths.ShareDisk(RecordFolder, OutFolder))
        {
            arguments.Add("--needs-recording-disk");
        }

        return Live ? [.. arguments, "--live"] : arguments;
    }

    // A relative name such as "--live" or "node" could be taken for a part of the command.
    private static string? Unmistakable(string? path) => path is null or Paths.Standard ? path : Path.GetFullPath(path);
}
