using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Radio.Link.Schemes;
using Radio.Tests.Support;

namespace Radio.Tests.Lab.Live;

[Collection(RealTime.Name)]
public sealed class LivePageTests
{
    private const string Scheme = "document.getElementById('scheme')?.textContent";

    [SkippableFact]
    public async Task MovingASliderChangesThePlan()
    {
        Skip.If(OperatingSystem.IsWindows(), "The test ends the run with a signal.");
        using var browser = new Browser();
        using var folder = new ScratchFolder();

        // A low rate and a long lead let a busy computer keep the link up.
        File.WriteAllText(folder["slow.toml"], "[air]\nsample_rate = 500000\n[loopback]\nlead_ms = 250\n");
        string[] channel = ["--gains", "30,15,20,30", "--scheme", "paper", "--profile", folder["slow.toml"]];
        using var run = new ToolProcess(["run", "--live-port", "0", "--json", .. channel]);
        run.WaitForLog("Live view: ");
        string address = Regex.Match(run.Errors, @"http://127\.0\.0\.1:\d+/").Value;
        await browser.OpenAsync(address);

        await browser.WaitForAsync($"{Scheme} === 'superposition'");
        await browser.WaitForAsync("document.querySelectorAll('.station').length === 3");
        await browser.WaitForAsync(
            "['received', 'upper layer removed', 'own signal removed'].every(step => " +
            "[...document.querySelectorAll('figcaption')].some(caption => caption.textContent === step))");
        await browser.WaitForAsync("Number(document.querySelector('#ab dd').textContent) > 3");

        await browser.EvaluateAsync("fetch('state').then(reply => reply.json()).then(state => window.seen = state)");
        await browser.WaitForAsync("window.seen?.stations.some(({ signals }) => signals?.noise_db.length === 208)");

        // With the relay now louder at A than at B, the paper's case is amplify-and-forward.
        await browser.ClickAsync("h3", across: 0.9);
        await browser.WaitForAsync($"{Scheme} === 'amplify'");
        await browser.WaitForAsync("Number(document.querySelectorAll('#gains .measured')[2].textContent) > 30");
        await browser.SaveScreenshotAsync(Path.Combine(AppContext.BaseDirectory, "live-view.png"));

        Assert.Empty(browser.Complaints);
        JsonNode loaded =
            await browser.EvaluateAsync("performance.getEntriesByType('resource').map(entry => entry.name)");
        Assert.NotEmpty(loaded.AsArray());
        Assert.All(loaded.AsArray(), name => Assert.StartsWith(address, (string)name));

        ToolProcess.Signal(run.Id, "TERM");
        run.Exit(0);
        JsonNode ab = JsonNode.Parse(run.OutputText)["ab"];
        Assert.True((long)ab["bytes"] > 0);
        Assert.Null(ab["cutset"]);
        await browser.WaitForAsync("document.getElementById('connection').textContent.startsWith('stopped')");
    }
}
