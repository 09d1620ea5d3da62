using System.Net;
using System.Net.Sockets;
using Radio.Devices;
using Radio.Loopback.Transport;

namespace Radio.Loopback;

/// <summary>Offers a medium to stations in other processes, on this computer only. It does not own the medium.</summary>
internal sealed class MediumServer : IDisposable
{
    private const int MostConnections = 16;
    private const int StopCheckMicroseconds = 50_000;

    private static readonly TimeSpan FarewellTime = TimeSpan.FromMilliseconds(300);

    private readonly Socket listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly CancellationTokenSource farewell = new();
    private readonly CancellationTokenSource abort = new();
    private readonly List<Thread> connections = [];
    private readonly Medium medium;
    private readonly Action<string> log;
    private readonly Thread acceptor;

    /// <param name="medium">The medium to serve.</param>
    /// <param name="port">The TCP port on 127.0.0.1, or zero for any free one.</param>
    /// <param name="log">Hears, from any thread, who came, who left and who was refused.</param>
    public MediumServer(Medium medium, int port = 0, Action<string>? log = null)
    {
        (this.medium, this.log) = (medium, log ?? (_ => { }));
        try
        {
            listener.Bind(new IPEndPoint(IPAddress.Loopback, port));
            listener.Listen(MostConnections);
        }
        catch (SocketException error)
        {
            listener.Dispose();
            throw new BadInputException(
                error.SocketErrorCode == SocketError.AddressAlreadyInUse
                    ? $"Port {port} is in use, perhaps by another medium. Stop that program, or change [loopback] port in the profile."
                    : $"The loopback medium cannot listen on port {port}: {error.Message}. Change [loopback] port in the profile.",
                error);
        }

        Port = ((IPEndPoint)listener.LocalEndPoint!).Port;
        listener.Blocking = false;
        acceptor = new Thread(Accept) { Name = "Loopback listener", IsBackground = true };
        acceptor.Start();
    }

    public int Port { get; }

    public void Dispose()
    {
        if (farewell.IsCancellationRequested)
        {
            return;
        }

        farewell.Cancel();
        abort.CancelAfter(FarewellTime);
        acceptor.Join();
        listener.Dispose();
        connections.ForEach(connection => connection.Join());
        farewell.Dispose();
        abort.Dispose();
    }

    private void Accept()
    {
        while (!farewell.IsCancellationRequested)
        {
            try
            {
                if (listener.Poll(StopCheckMicroseconds, SelectMode.SelectRead))
                {
                    Start(listener.Accept());
                }
            }
            catch (SocketException)
            {
                // The caller hung up before it was answered, or this process is out of sockets for now.
                farewell.Token.WaitHandle.WaitOne(TimeSpan.FromMicroseconds(StopCheckMicroseconds));
            }
        }
    }

    private void Start(Socket socket)
    {
        connections.RemoveAll(connection => !connection.IsAlive);
        if (connections.Count >= MostConnections)
        {
            socket.Dispose();
            return;
        }

        var wire = new Wire(socket);
        var thread = new Thread(() =>
        {
            using var connection = new StationConnection(medium, wire, log);
            connection.Serve(farewell.Token, abort.Token);
        })
        { Name = "Loopback from a station", IsBackground = true };
        connections.Add(thread);
        thread.Start();
    }
}
