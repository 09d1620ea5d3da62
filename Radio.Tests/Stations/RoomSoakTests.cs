using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using Radio.Devices.Profiles;
using Radio.Tests.Support;
using Xunit.Abstractions;

namespace Radio.Tests.Stations;

/// <summary>The tool itself, as four processes. RELAYSDR_SOAK_SECONDS shortens the hour.</summary>
[Collection(RealTime.Name)]
public sealed class RoomSoakTests(ITestOutputHelper output)
{
    private const double MostMegabytes = 250;
    private const double MostGrowthMegabytes = 10;

    // The stations are several times faster than the air, so only a stall takes this long.
    private const double MostWallSecondsPerAirSecond = 3;

    private const string Faults = """
        random_faults_per_minute = 12
        random_fault_kinds = ["overflow", "slip", "underflow", "late_burst", "gap", "mute"]
        """;

    [SkippableFact]
    [Trait("Category", "Soak")]
    public void AnHourInARoomWithRandomFaultsDeliversEveryByteInFlatMemory()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The test finds the stations' processes in /proc.");
        string seconds = Environment.GetEnvironmentVariable("RELAYSDR_SOAK_SECONDS") ?? "3600";
        double airSeconds = double.Parse(seconds, CultureInfo.InvariantCulture);
        using ScratchFolder folder = new();
        string profile = BuiltInProfiles.Text("loopback-room");
        Assert.Contains("random_faults_per_minute = 0", profile);
        File.WriteAllText(folder["room.toml"], profile.Replace("random_faults_per_minute = 0", Faults));

        using ToolProcess run = new("run", "--profile", folder["room.toml"], "--seconds", seconds, "--json");
        TimeSpan patience = ToolProcess.Patience + TimeSpan.FromSeconds(MostWallSecondsPerAirSecond * airSeconds);
        Dictionary<int, List<double>> megabytes = WatchMemory(run, patience);

        // Each node checks every byte against the other's test traffic, and the run compares their digests.
        run.Exit(0);
        JsonNode result = JsonNode.Parse(run.OutputText);
        Assert.InRange((double)result["air_seconds"], airSeconds, airSeconds + 10);
        Assert.True((long)result["dropped_samples"] > 0);
        foreach (string direction in (string[])["ab", "ba"])
        {
            double share = (double)result[direction]["net_rate"] / (double)result[direction]["channel_cutset"];
            output.WriteLine($"{direction}: {result[direction]["bytes"]} bytes at {share:P0} of the channel's bound");
            Assert.InRange(share, 0.35, 1);
        }

        Assert.Equal(4, megabytes.Count);
        Assert.All(megabytes.Values, IsLowAndFlat);
    }

    // Each process's peak of resident memory, once a second until the run ends.
    private static Dictionary<int, List<double>> WatchMemory(ToolProcess run, TimeSpan patience)
    {
        Dictionary<int, List<double>> megabytes = [];
        for (var waited = Stopwatch.StartNew(); PeakMegabytes(run.Id) is not null; Thread.Sleep(1000))
        {
            Assert.True(waited.Elapsed < patience, $"It did not end:\n{run.Errors}");
            foreach (int id in ChildrenOf(run.Id).Append(run.Id))
            {
                if (PeakMegabytes(id) is { } peak)
                {
                    megabytes.TryAdd(id, []);
                    megabytes[id].Add(peak);
                }
            }
        }

        return megabytes;
    }

    // The run's main thread starts the stations.
    private static IEnumerable<int> ChildrenOf(int id) =>
        WordsOf($"/proc/{id}/task/{id}/children").Select(child => int.Parse(child, CultureInfo.InvariantCulture));

    private static double? PeakMegabytes(int id) =>
        WordsOf($"/proc/{id}/status").SkipWhile(word => word != "VmHWM:").ElementAtOrDefault(1) is { } kibibytes
            ? double.Parse(kibibytes, CultureInfo.InvariantCulture) * 1024 / 1e6
            : null;

    // Nothing, for a process that has just ended.
    private static string[] WordsOf(string path)
    {
        try
        {
            return File.ReadAllText(path).Split((char[])null, StringSplitOptions.RemoveEmptyEntries);
        }
        catch (IOException)
        {
            return [];
        }
    }

    // The last readings are left out of the growth, because writing the result loads more code.
    private void IsLowAndFlat(List<double> peaks)
    {
        double halfway = peaks[peaks.Count / 2];
        double late = peaks[peaks.Count * 19 / 20];
        output.WriteLine($"Peak memory: {halfway:0} MB halfway, {late:0} MB near the end, {peaks[^1]:0} MB at last");
        Assert.InRange(peaks[^1], 1, MostMegabytes);
        Assert.InRange(late - halfway, 0, MostGrowthMegabytes);
    }
}
