using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Radio.Devices;
using Radio.Hosting.Events;
using Radio.Theory;

namespace Radio.Lab.Live;

/// <summary>
/// The live page and its data. Browsers read copies of the newest state, so none of them can slow a station.
/// </summary>
internal sealed class LiveView : IStationDisplay
{
    public const int UsualPort = 8073;

    private readonly LiveHistory _history;
    private readonly HttpServer _server;
    private readonly Action<Gains>? _setGains;
    private readonly Lock _gate = new();
    private Gains? _trueGains;

    /// <param name="port">Null takes the usual port, or any free one if that is taken.</param>
    /// <param name="sampleRateHz">The width of the spectrum.</param>
    /// <param name="sliders">The medium's gains and a way to change them, where this process holds the medium.</param>
    public LiveView(int? port, double sampleRateHz, (Gains Initial, Action<Gains> Set)? sliders = null)
    {
        _history = new LiveHistory(sampleRateHz, TimeProvider.System);
        _trueGains = sliders?.Initial;
        _setGains = sliders?.Set;
        try
        {
            _server = new HttpServer(port ?? UsualPort, Answer);
        }
        catch (SocketException) when (port is null)
        {
            _server = new HttpServer(0, Answer);
        }
        catch (SocketException error)
        {
            string problem = $"--live-port: cannot listen on port {port}: {error.Message}.";
            throw new BadInputException($"{problem} Choose another, or 0 for any free one.", error);
        }
    }

    public Uri Address => _server.Address;

    private Gains? TrueGains
    {
        get
        {
            lock (_gate)
            {
                return _trueGains;
            }
        }
    }

    public void Show(Station station, StationEvent told) => _history.Add(station, told, TrueGains);

    public void Dispose() => _server.Dispose();

    private static HttpResponse Asset(string name, string contentType)
    {
        using Stream resource = typeof(LiveView).Assembly.GetManifestResourceStream($"Live{name}")!;
        byte[] body = new byte[resource.Length];
        resource.ReadExactly(body);
        return new HttpResponse(HttpStatusCode.OK, contentType, body);
    }

    private HttpResponse Answer(HttpRequest request) => (request.Method, request.Path) switch
    {
        ("GET", "/") => Asset("/index.html", "text/html"),
        ("GET", "/live.css") => Asset(request.Path, "text/css"),
        ("GET", "/live.js" or "/plot.js") => Asset(request.Path, "text/javascript"),
        ("GET", "/state") => new(HttpStatusCode.OK, "application/json", StateAsJson()),
        ("POST", "/gains") => ChangeGains(request.Query),
        _ => HttpResponse.Text(HttpStatusCode.NotFound, "There is no such page."),
    };

    private byte[] StateAsJson() =>
        JsonSerializer.SerializeToUtf8Bytes(_history.State(TrueGains), LiveStateJson.Default.LiveState);

    private HttpResponse ChangeGains(string text)
    {
        if (_setGains is null)
        {
            return HttpResponse.Text(HttpStatusCode.Conflict, "Only 'relaysdr run' on loopback can change the gains.");
        }

        try
        {
            Gains gains = Gains.Parse(text);
            lock (_gate)
            {
                if (gains.HasDirectLink != _trueGains!.Value.HasDirectLink)
                {
                    return HttpResponse.Text(HttpStatusCode.BadRequest, "Give as many gains as the run began with.");
                }

                _setGains(gains);
                _trueGains = gains;
            }

            return HttpResponse.Text(HttpStatusCode.OK, gains.ToString());
        }
        catch (Exception error) when (error is FormatException or BadInputException)
        {
            return HttpResponse.Text(HttpStatusCode.BadRequest, error.Message);
        }
    }
}
