using Radio.Devices.Profiles;
using Radio.Hosting.Reporting;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;
using Radio.Link.Schemes;
using Radio.Loopback;
using Radio.Schemes;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Stations;

/// <summary>Short ways to run the three stations on the lock-step medium.</summary>
internal static class Exchanges
{
    public static ExchangeSettings At(string gains, string scheme = "auto", double seconds = 0.3) =>
        new(Gains.Parse(gains)) { Scheme = SchemeChoice.Parse(scheme), Seconds = seconds };

    /// <summary>A built-in profile, with more lines at its end.</summary>
    public static ExchangeSettings On(string profile, string moreLines = "")
    {
        string path = Path.Combine(SharedFiles.ProjectRoot, "hardware-profiles", $"{profile}.toml");
        return OnProfile(File.ReadAllText(path) + "\n" + moreLines);
    }

    public static ExchangeSettings OnProfile(string text)
    {
        using ScratchFolder folder = new();
        File.WriteAllText(folder["profile.toml"], text);
        return new(MediumSettings.From(Profile.Load(folder["profile.toml"]))) { GiveUpSeconds = 15 };
    }

    public static RunResult Run(this ExchangeSettings settings)
    {
        RunResult result = Exchange.Run(settings);
        Assert.True(result.Status == RunStatus.Ok, result.Failure);
        return result;
    }

    public static RunResult RunFiles(
        this ExchangeSettings settings, int bytesFromA, int bytesFromB, IStationObserver observer = null)
    {
        MemoryPayload fromA = new(bytesFromA, seed: 1), fromB = new(bytesFromB, seed: 2);
        RunResult result = Run(settings with { A = new(fromA, fromB, observer), B = new(fromB, fromA) });
        Assert.True(fromA.ArrivedWhole && fromB.ArrivedWhole);
        Assert.Equal((bytesFromA, bytesFromB), (result.Ab.Bytes, result.Ba.Bytes));
        return result;
    }

    /// <summary>Asserts that both rates lie between their floors and the cut-set bound.</summary>
    public static void Reaches(this RunResult result, double rateAb, double rateBa)
    {
        Assert.InRange(result.Ab.Rate.Value, rateAb, result.Ab.Cutset.Value);
        Assert.InRange(result.Ba.Rate.Value, rateBa, result.Ba.Cutset.Value);
    }
}

/// <summary>Passes a station's reports and messages on.</summary>
internal sealed class Watcher(Action<StationReport> onReport) : IStationObserver
{
    public List<string> Messages { get; } = [];

    public bool WantsSignals => false;

    public bool WantsReport => true;

    public void OnMessage(string message) => Messages.Add(message);

    public void OnReport(StationReport report) => onReport(report);

    public void OnSignals(SignalSnapshot signals)
    {
    }

    public void OnFrame(in FrameMark frame)
    {
    }
}
