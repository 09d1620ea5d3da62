using System.Net.WebSockets;
using System.Text;
using System.Text.Json.Nodes;
using Radio.Tests.Support;

namespace Radio.Tests.Lab.Live;

/// <summary>One page of headless Chromium, driven through the DevTools protocol.</summary>
internal sealed class Browser : IDisposable
{
    private readonly string _program = ToolProcess.Require("chromium", "chromium-browser", "google-chrome");
    private readonly ScratchFolder _profile = new();
    private readonly ClientWebSocket _socket = new();
    private readonly CancellationTokenSource _patience = new(ToolProcess.Patience);
    private readonly ToolProcess _process;
    private string _session;
    private int _lastId;

    public Browser()
    {
        string[] flags =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--no-proxy-server", "--remote-debugging-port=0",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--window-size=1440,1100",
            "--hide-scrollbars", $"--user-data-dir={_profile.Root}", "about:blank",
        ];

        // Chromium's sandbox refuses to run as root. It is killed at the end, so its temporary files go with its
        // profile.
        string[] sandbox = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        _process = ToolProcess.Of("env", [$"TMPDIR={_profile.Root}", _program, .. sandbox, .. flags]);
    }

    /// <summary>Uncaught exceptions, failed loads and whatever the content security policy refused.</summary>
    public List<string> Complaints { get; } = [];

    public async Task OpenAsync(string address)
    {
        _process.WaitForLog("DevTools listening on ");
        _socket.Options.Proxy = null;
        var devTools = new Uri(_process.Errors.Split("DevTools listening on ")[1].Split('\n')[0]);
        await _socket.ConnectAsync(devTools, _patience.Token);
        JsonNode target = await CallAsync("Target.createTarget", new() { ["url"] = "about:blank" });
        JsonObject attachment = new() { ["targetId"] = (string)target["targetId"], ["flatten"] = true };
        _session = (string)(await CallAsync("Target.attachToTarget", attachment))["sessionId"];
        await CallAsync("Runtime.enable", []);
        await CallAsync("Log.enable", []);
        await CallAsync("Page.navigate", new() { ["url"] = address });
    }

    public async Task<JsonNode> EvaluateAsync(string expression)
    {
        JsonObject request = new() { ["expression"] = expression, ["returnByValue"] = true };
        return (await CallAsync("Runtime.evaluate", request))["result"]["value"];
    }

    public async Task<string> TextOfAsync(string selector) =>
        (string)await EvaluateAsync($"document.querySelector('{selector}').textContent");

    public async Task WaitForAsync(string condition)
    {
        DateTime deadline = DateTime.UtcNow + (ToolProcess.Patience / 2);
        while ((bool?)await EvaluateAsync($"Boolean({condition})") != true)
        {
            string seen = $"{string.Join('\n', Complaints)}\n{await EvaluateAsync("document.body.innerText")}";
            Assert.True(DateTime.UtcNow < deadline, $"Never true: {condition}\n{seen}");
            await Task.Delay(100);
        }
    }

    /// <summary>Clicks with the mouse, at a share of the element's width.</summary>
    public async Task ClickAsync(string id, double across)
    {
        JsonNode box = await EvaluateAsync($"document.getElementById('{id}').getBoundingClientRect().toJSON()");
        double x = (double)box["x"] + (across * (double)box["width"]), y = (double)box["y"] + ((double)box["height"] / 2);
        foreach (string type in (string[])["mousePressed", "mouseReleased"])
        {
            JsonObject click = new() { ["type"] = type, ["x"] = x, ["y"] = y, ["button"] = "left", ["clickCount"] = 1 };
            await CallAsync("Input.dispatchMouseEvent", click);
        }
    }

    public async Task SaveScreenshotAsync(string path)
    {
        JsonNode picture = await CallAsync("Page.captureScreenshot", new() { ["captureBeyondViewport"] = true });
        await File.WriteAllBytesAsync(path, Convert.FromBase64String((string)picture["data"]));
    }

    public void Dispose()
    {
        _socket.Dispose();
        _process.Dispose();
        _patience.Dispose();
        _profile.Dispose();
    }

    private async Task<JsonNode> CallAsync(string method, JsonObject parameters)
    {
        var call = new JsonObject { ["id"] = ++_lastId, ["method"] = method, ["params"] = parameters };
        if (_session is not null)
        {
            call["sessionId"] = _session;
        }

        byte[] request = Encoding.UTF8.GetBytes(call.ToJsonString());
        await _socket.SendAsync(request, WebSocketMessageType.Text, endOfMessage: true, _patience.Token);
        while (true)
        {
            using var stream = WebSocketStream.CreateReadableMessageStream(_socket);
            JsonNode message = await JsonNode.ParseAsync(stream, cancellationToken: _patience.Token);
            if ((int?)message["id"] == _lastId)
            {
                return message["result"] ?? throw new InvalidOperationException($"{method}: {message["error"]}");
            }

            bool threw = (string)message["method"] == "Runtime.exceptionThrown";
            if (threw || (string)message["params"]?["entry"]?["level"] == "error")
            {
                Complaints.Add(message["params"].ToJsonString());
            }
        }
    }
}
