using System.Text.Json.Nodes;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;
using Radio.Tests.Lab.Results;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Cli;

[Collection(RealTime.Name)]
public sealed class RunCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void VeryUnequalFilesArriveWithAResultAndAReport()
    {
        byte[] large = new byte[400_000];
        new Random(1).NextBytes(large);
        File.WriteAllBytes(_folder["a"], large);
        File.WriteAllBytes(_folder["b"], [42]);
        using var run = new ToolProcess(
            "run", "--gains", "30,15,20,30", "--send-a", _folder["a"], "--send-b", _folder["b"], "--out",
            _folder["out"], "--json");
        run.Exit(0);

        Assert.Equal(large, File.ReadAllBytes(_folder["out/received-by-b.bin"]));
        Assert.Equal([42], File.ReadAllBytes(_folder["out/received-by-a.bin"]));
        Assert.Equal(File.ReadAllText(_folder["out/result.json"]), run.OutputText.ReplaceLineEndings("\n"));
        JsonNode result = JsonNode.Parse(run.OutputText);
        Assert.Equal(large.Length, (long)result["ab"]["bytes"]);
        Assert.Equal(Math.Log2(1001), (double)result["ab"]["cutset"], 4);
        Assert.True(File.Exists(_folder["out/report.html"]));
        Assert.Empty(Directory.GetFileSystemEntries(_folder["out"], "*.partial"));
    }

    // The relay decodes both messages, so together they cannot pass log2(1 + g1 + g2).
    [Theory]
    [InlineData(20_000, true)]
    [InlineData(0, false)]
    public void SlotsThatOneDirectionHasToItselfCountOnlyWhereThereAreNoOthers(int shortBytes, bool twoWay)
    {
        File.WriteAllBytes(_folder["a"], new byte[1_500_000]);
        File.WriteAllBytes(_folder["b"], new byte[shortBytes]);
        using var run = new ToolProcess(
            "run", "--gains", "20,20,20,20", "--scheme", "decode", "--json",
            "--send-a", _folder["a"], "--send-b", _folder["b"]);
        run.Exit(0);
        JsonNode result = JsonNode.Parse(run.OutputText);
        Assert.InRange((double)result["ab"]["rate"] + (double)result["ba"]["rate"], 5, Math.Log2(201));
        Assert.Equal(twoWay, (double)result["ab"]["overall_rate"] > (double)result["ab"]["rate"] + 1);
        Assert.Equal(twoWay, run.Errors.Contains("too few slots", StringComparison.Ordinal));
    }

    [Fact]
    public void WithOneEmptyFileNothingElseIsSent()
    {
        File.WriteAllBytes(_folder["b"], []);
        using var run = new ToolProcess("run", "--send-b", _folder["b"], "--out", _folder["out"]);
        run.Exit(0);
        Assert.Empty(File.ReadAllBytes(_folder["out/received-by-a.bin"]));
        Assert.False(File.Exists(_folder["out/received-by-b.bin"]));
        Assert.Matches(@"Measured rate.*Paper's rate.*Cut-set.*Gap[\s\S]*A to B.*9\.97", run.OutputText);
    }

    [Fact]
    public void OneSeedGivesOneResult()
    {
        static string Measure(string seed)
        {
            using var run = new ToolProcess("run", "--seconds", "0.2", "--seed", seed, "--json");
            run.Exit(0);
            JsonNode result = JsonNode.Parse(run.OutputText);
            Assert.InRange((double)result["ba"]["rate"], 0.5, (double)result["ba"]["cutset"]);
            return $"{result["measured_gains_db"]}{result["ab"]}{result["ba"]}";
        }

        string first = Measure("7");
        Assert.Equal(first, Measure("7"));
        Assert.NotEqual(first, Measure("8"));
    }

    [Fact]
    public void AWeakLinkIsNamedAndEarlierOutputSurvives()
    {
        File.WriteAllText(_folder["a"], "new");
        File.WriteAllText(_folder["received-by-b.bin"], "old");
        string earlier = ResultFile.ToJson(MadeUp.Measure(new ExchangeSettings(new Gains(9, 9, 9, 9))));
        File.WriteAllText(_folder["result.json"], earlier);
        using var run = new ToolProcess(
            "run", "--gains", "20,-30,20,20", "--send-a", _folder["a"], "--out", _folder.Root, "--json");
        run.Exit(1);
        Assert.Matches(@"relaysdr: No link.*h2[^\n]*\n$", run.Errors);
        Assert.Equal(
            ["new", "old", earlier], Directory.GetFileSystemEntries(_folder.Root).Order().Select(File.ReadAllText));
        JsonNode result = JsonNode.Parse(run.OutputText);
        Assert.Equal(("no_link", 0), ((string)result["status"], (double)result["ab"]["rate"]));
        Assert.Contains("h2", (string)result["failure"]);
    }

    [Theory]
    [InlineData("run --gains 1,2,3 --out DIR/out", "four or six gains")]
    [InlineData("run --send-a DIR/missing --out DIR/out", "does not exist")]
    [InlineData("run --out DIR/received-by-b.bin/out", "cannot write in the folder")]
    [InlineData("run --send-a DIR/received-by-b.bin --out DIR", "would overwrite the input")]
    [InlineData("run --scheme direct", "hear each other")]
    [InlineData("run --weight NaN", "from 0 to 1")]
    [InlineData("run --sceme paper", "'--sceme'. The nearest is '--scheme'")]
    [InlineData("rnu", "The nearest is 'run'")]
    [InlineData("report DIR --ot x", "The nearest is '--out'")]
    [InlineData(
        "node --role a --profile loopback --send DIR/received-by-b.bin --receive DIR/./received-by-b.bin",
        "would overwrite the input")]
    [InlineData("node --role a --profile loopback --receive - --json", "both need standard output")]
    [InlineData("relay --profile loopback --record", "needs a folder")]
    public void BadInputIsOneLineAndExitCodeTwo(string command, string cause)
    {
        File.WriteAllText(_folder["received-by-b.bin"], "keep");
        using var tool = new ToolProcess([.. command.Split(' ').Select(word => word.Replace("DIR", _folder.Root))]);
        tool.Exit(2);
        Assert.Contains(cause, Assert.Single(tool.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Empty(tool.Output);
        Assert.Equal("keep", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(_folder.Root))));
    }

    [SkippableTheory]
    [InlineData("run", "TERM", "Interrupted")]
    [InlineData("run", "KILL", "")]
    [InlineData("relay", "KILL", "Relay was killed")]
    [InlineData("--role\0b", "KILL", "Node B was killed")]
    public void ARunCutShortLeavesNoProcessAndNoFile(string victim, string signal, string message)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The test finds the stations under /proc.");
        File.WriteAllText(
            _folder["profile.toml"], "[loopback]\ngains = [27.125, 16.375, 21.625, 29.875]\nseed = 987654321\n");
        File.WriteAllText(_folder["b"], "whole, but part of a run that fails");
        using var run = new ToolProcess(
            "run", "--profile", _folder["profile.toml"], "--send-a", "/dev/zero", "--send-b", _folder["b"], "--out",
            _folder["out"]);
        run.WaitForLog("The link came up");

        Dictionary<int, string> stations = ChildrenOf(run.Id).ToDictionary(
            id => id, id => File.ReadAllText($"/proc/{id}/cmdline"));
        Assert.Equal(3, stations.Count);
        Assert.All(
            stations.Values, commandLine => Assert.DoesNotMatch(@"profile\.toml|987654321|\d\.\d{3}", commandLine));

        ToolProcess.Signal(victim == "run" ? run.Id : stations.Single(
            station => station.Value.Contains($"\0{victim}\0", StringComparison.Ordinal)).Key, signal);
        run.Exit(message == "" ? 128 + 9 : 1);
        Assert.Contains(message, run.Errors);
        ToolProcess.WaitUntil(() => !stations.Keys.Any(IsRunning), () => "A station outlived the run.");

        // A parent that is killed outright cannot remove its hidden folder.
        Assert.Empty(
            message == "" ? Directory.GetFiles(_folder["out"]) : Directory.GetFileSystemEntries(_folder["out"]));
    }

    [Fact]
    public void LatencyIsMeasuredInBothDirections()
    {
        File.WriteAllText(_folder["slow.toml"], "[loopback]\nlead_ms = 150\n");
        using var run = new ToolProcess(
            "run", "--latency", "--seconds", "1", "--profile", _folder["slow.toml"], "--sample-rate", "500 kHz",
            "--scheme", "amplify", "--json");
        run.Exit(0);
        JsonNode result = JsonNode.Parse(run.OutputText);
        Assert.InRange((double)result["medium_lag_seconds"], 0, ToolProcess.Patience.TotalSeconds);
        foreach (JsonNode direction in new[] { result["ab"], result["ba"] })
        {
            JsonNode latency = direction["latency"];
            Assert.Equal((long)direction["bytes"], 8 * (long)latency["probes"]);

            // The node and the relay each write 150 ms ahead of the air.
            Assert.InRange((double)latency["median_ms"], 2 * 150, (double)latency["p99_ms"]);
        }
    }

    private static IEnumerable<int> ChildrenOf(int parent) => Directory.GetDirectories("/proc")
        .Select(folder => int.TryParse(Path.GetFileName(folder), out int id) ? id : 0)
        .Where(id => id > 0 && ReadIfThere($"/proc/{id}/status").Contains(
            $"\nPPid:\t{parent}\n", StringComparison.Ordinal));

    // A process that has ended but has not been reaped has no command line.
    private static bool IsRunning(int id) => ReadIfThere($"/proc/{id}/cmdline").Length > 0;

    private static string ReadIfThere(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (IOException)
        {
            return "";
        }
    }
}
