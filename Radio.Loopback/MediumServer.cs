using System.Net;
using System.Net.Sockets;
using Radio.Devices;
using Radio.Loopback.Streams;
using Radio.Loopback.Transport;

namespace Radio.Loopback;

/// <summary>
/// Offers a medium to stations in other processes, on this computer only. It does not own the medium.
/// </summary>
internal sealed class MediumServer : IDisposable
{
    private const int MostConnections = 16;
    private const int StopCheckMicroseconds = 50_000;

    private static readonly TimeSpan FarewellTime = TimeSpan.FromMilliseconds(300);

    private readonly Socket _listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly CancellationTokenSource _farewell = new();
    private readonly CancellationTokenSource _abort = new();
    private readonly List<Thread> _connections = [];
    private readonly Medium _medium;
    private readonly Action<string> _log;
    private readonly Thread _acceptor;

    /// <param name="medium">The medium to serve.</param>
    /// <param name="port">The TCP port on 127.0.0.1, or zero for any free one.</param>
    /// <param name="log">Hears, from any thread, who came, who left and who was refused.</param>
    public MediumServer(Medium medium, int port = 0, Action<string>? log = null)
    {
        _medium = medium;
        _log = log ?? (_ => { });
        try
        {
            _listener.Bind(new IPEndPoint(IPAddress.Loopback, port));
            _listener.Listen(MostConnections);
        }
        catch (SocketException error)
        {
            _listener.Dispose();
            string problem = error.SocketErrorCode == SocketError.AddressAlreadyInUse
                ? $"Port {port} is in use, perhaps by another medium. Stop that program, or change"
                : $"The loopback medium cannot listen on port {port}: {error.Message}. Change";
            throw new BadInputException($"{problem} [loopback] port in the profile.", error);
        }

        Port = ((IPEndPoint)_listener.LocalEndPoint!).Port;
        _listener.Blocking = false;
        _acceptor = new Thread(Accept) { Name = "Loopback listener", IsBackground = true };
        _acceptor.Start();
    }

    public int Port { get; }

    public void Dispose()
    {
        if (_farewell.IsCancellationRequested)
        {
            return;
        }

        _farewell.Cancel();
        _abort.CancelAfter(FarewellTime);
        _acceptor.Join();
        _listener.Dispose();
        _connections.ForEach(connection => connection.Join());
        _farewell.Dispose();
        _abort.Dispose();
    }

    private void Accept()
    {
        while (!_farewell.IsCancellationRequested)
        {
            try
            {
                if (_listener.Poll(StopCheckMicroseconds, SelectMode.SelectRead))
                {
                    Start(_listener.Accept());
                }
            }
            catch (SocketException)
            {
                // The caller hung up before it was answered, or this process is out of sockets for now.
                _farewell.Token.WaitHandle.WaitOne(TimeSpan.FromMicroseconds(StopCheckMicroseconds));
            }
        }
    }

    private void Start(Socket socket)
    {
        _connections.RemoveAll(connection => !connection.IsAlive);
        if (_connections.Count >= MostConnections)
        {
            socket.Dispose();
            return;
        }

        var wire = new Wire(socket);
        var thread = new Thread(() =>
        {
            using var connection = new StationConnection(_medium, wire, _log);
            connection.Serve(_farewell.Token, _abort.Token);
        })
        { Name = "Loopback from a station", IsBackground = true };
        _connections.Add(thread);
        thread.Start();
    }
}
