using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Radio.Lab.Live;

/// <summary>What a request is answered with.</summary>
internal sealed record HttpResponse(HttpStatusCode Status, string ContentType, byte[] Body)
{
    public static HttpResponse Text(HttpStatusCode status, string text) =>
        new(status, "text/plain", Encoding.UTF8.GetBytes(text));
}

/// <summary>
/// Serves 127.0.0.1 only, one request a connection. ASP.NET would need a second runtime, and HttpListener can neither
/// pick a free port nor bind this address on Windows without an administrator.
/// </summary>
internal sealed class HttpServer : IDisposable
{
    public const int MaximumConnections = 64;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly TcpListener _listener;
    private readonly Func<HttpRequest, HttpResponse> _answer;
    private int _connections;
    private volatile bool _disposed;

    /// <param name="port">Zero takes any free port.</param>
    /// <param name="answer">Sees only local requests; called on the thread pool.</param>
    public HttpServer(int port, Func<HttpRequest, HttpResponse> answer)
    {
        _answer = answer;
        _listener = new TcpListener(IPAddress.Loopback, port);
        _listener.Start();
        Address = new Uri($"http://{_listener.LocalEndpoint}/");
        _ = Task.Run(AcceptAsync);
    }

    public Uri Address { get; }

    public void Dispose()
    {
        _disposed = true;
        _listener.Dispose();
    }

    private static byte[] Head(HttpResponse response) => Encoding.ASCII.GetBytes(
        $"HTTP/1.1 {(int)response.Status} {response.Status}\r\n"
        + $"Content-Type: {response.ContentType}; charset=utf-8\r\n"
        + $"Content-Length: {response.Body.Length}\r\n"
        + "Content-Security-Policy: default-src 'self'; img-src data:; frame-ancestors 'none'\r\n"
        + "Cross-Origin-Resource-Policy: same-origin\r\n"
        + "X-Content-Type-Options: nosniff\r\n"
        + "Cache-Control: no-store\r\n"
        + "Connection: close\r\n\r\n");

    private async Task AcceptAsync()
    {
        while (!_disposed)
        {
            try
            {
                _ = ServeAsync(await _listener.AcceptSocketAsync());
            }
            catch (Exception error) when (error is SocketException or InvalidOperationException)
            {
                // The listener was closed, or the process is out of descriptors for now.
                await Task.Delay(100);
            }
        }
    }

    private async Task ServeAsync(Socket socket)
    {
        using var stream = new NetworkStream(socket, ownsSocket: true);
        using var deadline = new CancellationTokenSource(Patience);
        try
        {
            if (Interlocked.Increment(ref _connections) > MaximumConnections)
            {
                return;
            }

            socket.NoDelay = true;
            HttpResponse response = await HttpRequest.ReadAsync(stream, deadline.Token) switch
            {
                null => HttpResponse.Text(HttpStatusCode.BadRequest, "That is not a request that this server reads."),
                { IsLocal: false } => HttpResponse.Text(
                    HttpStatusCode.Forbidden, $"Requests from other sites are refused. Type {Address} into the address bar."),
                HttpRequest request => _answer(request),
            };
            await stream.WriteAsync(Head(response), deadline.Token);
            await stream.WriteAsync(response.Body, deadline.Token);
        }
        catch (Exception error) when (error is IOException or SocketException or OperationCanceledException)
        {
            // The browser went away or was too slow; it will ask again.
        }
        finally
        {
            Interlocked.Decrement(ref _connections);
        }
    }
}
