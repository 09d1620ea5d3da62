using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Radio.Tests.Dsp.Cancellation;
using Radio.Tests.Support;

namespace Radio.Tests.Cli;

[Collection(RealTime.Name)]
public sealed class RecordingCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ARecordedRunReplaysToTheSameBytesAndDamageIsNamed()
    {
        byte[] payload = new byte[20_000];
        new Random(1).NextBytes(payload);
        File.WriteAllBytes(_folder["sent"], payload);
        File.WriteAllBytes(_folder["answer"], [1, 2, 3]);
        Run(
            0, "run", "--send-a", _folder["sent"], "--send-b", _folder["answer"], "--record", _folder.Root, "--out",
            _folder["run"]);

        JsonNode result = JsonNode.Parse(
            Run(0, "replay", _folder.Root, "--role", "b", "--out", _folder["again"], "--json"));
        Assert.Equal(payload, File.ReadAllBytes(_folder["again/received-by-b.bin"]));
        Assert.True((bool)result["same_bytes"] && (bool)result["same_transmission"]);
        Assert.Contains(",h4,104,", File.ReadAllText(_folder["again/channels.csv"]), StringComparison.Ordinal);

        Assert.Contains(
            "overwrite", Run(2, "replay", _folder["b-rx"], "--receive", _folder["b.journal"]),
            StringComparison.Ordinal);
        File.Copy(_folder["a.journal"], _folder["b.journal"], overwrite: true);
        Assert.Contains("did not deliver", Run(1, "replay", _folder["b-rx"]), StringComparison.Ordinal);
    }

    [Fact]
    public void CancelPrintsItsFiguresAndSavesThePlot()
    {
        File.WriteAllBytes(_folder["tx"], MemoryMarshal.AsBytes(EchoScene.Own.AsSpan(0, 20_000)));
        File.WriteAllBytes(_folder["rx"], MemoryMarshal.AsBytes(
            [.. EchoScene.Noise.Take(20_000).Select((noise, n) => noise + EchoScene.OwnEcho[n])]));
        JsonNode result = JsonNode.Parse(Run(
            0, "cancel", "--tx", _folder["tx"], "--rx", _folder["rx"], "--sample-rate", "2 MHz", "--out",
            _folder["out"], "--json"));

        Assert.Equal(45, (double)result["total_db"], 0.5);
        Assert.Equal(37, (double)result["linear_db"], 1.5);
        Assert.Equal(
            ["result.json", "spectra.csv", "spectra.pdf", "spectra.png", "spectra.svg"],
            Directory.GetFiles(_folder["out"]).Select(Path.GetFileName).Order());
    }

    /// <summary>Standard output after a success, and standard error after a failure.</summary>
    private static string Run(int exitCode, params string[] arguments)
    {
        using ToolProcess tool = new(arguments);
        tool.Exit(exitCode);
        return exitCode == 0 ? tool.OutputText : tool.Errors;
    }
}
