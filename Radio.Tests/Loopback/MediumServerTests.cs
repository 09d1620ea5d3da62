using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Radio.Devices;
using Radio.Dsp;
using Radio.Loopback;
using Radio.Loopback.Streams;
using Radio.Loopback.Transport;
using Radio.Tests.Stations;
using Radio.Theory;

namespace Radio.Tests.Loopback;

public sealed class MediumServerTests : IDisposable
{
    private static readonly MediumSettings Default = new(new Gains(30, 15, 20, 30), Seed: 7);

    private readonly Medium _medium = new(Default);
    private readonly MediumServer _server;

    public MediumServerTests() => _server = new MediumServer(_medium);

    public void Dispose()
    {
        _server.Dispose();
        _medium.Dispose();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void SocketsAndRaggedSizesChangeNoSample(bool sharesMemory)
    {
        var dialler = new Dialler(_server.Port, _ => { }) { SharesMemory = sharesMemory };
        var tones = new Rig(Default, 400_000) { A = Rig.Tone(0.1), B = Rig.Tone(-0.2), Relay = Rig.Tone(0.3) };
        Rig rig = tones with { Open = (m, s) => m.Attach(s) };
        var plain = rig.Run();
        Rig remote = rig with { Ragged = 9, Open = (_, s) => dialler.Connect(s, 2e6, default).Antenna };
        foreach (var other in new[] { (rig with { Ragged = 1 }).Run(), remote.Run(_medium) })
        {
            Assert.True(plain.A.Bytes.SequenceEqual(other.A.Bytes));
            Assert.True(plain.B.Bytes.SequenceEqual(other.B.Bytes));
            Assert.True(plain.Relay.Bytes.SequenceEqual(other.Relay.Bytes));
        }

        Assert.False(plain.A.Bytes.SequenceEqual((rig with { Settings = Default with { Seed = 8 } }).Run().A.Bytes));
    }

    [Fact]
    public void WritesThatOverfillTheSharedMemoryKeepTheirOrder()
    {
        Complex32[] sent = [.. Enumerable.Range(0, 700_000).Select(n => Complex32.Phasor(1e-5 * n * n))];
        var rig = new Rig(Default, 640_000) { A = n => sent[n] };
        Heard[] heard = Rig.Together(station =>
        {
            using IRadio radio = Connect(station);
            if (station != Station.A)
            {
                return rig.Play(radio, station);
            }

            // Node A writes all at once and leaves with much unread; what it wrote must still go out.
            Task<long> reading = Rig.Spawn(() => Rig.ReadUntil(radio, 450_000));
            radio.Write(sent, 0, Rig.Watchdog());
            reading.GetAwaiter().GetResult();
            return null!;
        });

        Assert.True(rig.Run().Relay.Bytes.SequenceEqual(heard[2].Bytes));
    }

    [Fact]
    public void APortInUseIsBadInput()
    {
        var refusal = Assert.Throws<BadInputException>(() => new MediumServer(_medium, _server.Port));
        Assert.Contains($"Port {_server.Port} is in use", refusal.Message);
    }

    [Fact]
    public void ARoleIsTakenOnceAndIsFreeAsSoonAsItsStationLeaves()
    {
        using (Connect(Station.Relay))
        {
            var refusal = Assert.Throws<BadInputException>(() => Connect(Station.Relay));
            Assert.Contains("already has the relay", refusal.Message);
        }

        using IRadio again = Connect(Station.Relay);
        Assert.Equal(Default.InfoFor(Station.Relay), again.Info);
    }

    [Fact]
    public void AnotherSampleRateIsRefused()
    {
        string message = Assert.Throws<BadInputException>(() => Rig.Connect(_server, Station.A, 4e6)).Message;
        Assert.Contains("4000000 S/s but the loopback medium's is 2000000", message);
    }

    [Fact]
    public void AFailureReachesTheStationsWithItsReason()
    {
        var rig = new Rig(Default, 1_000_000) { A = Rig.Tone(0, 2), Open = (_, s) => Connect(s) };
        Assert.Contains("node A sent", Assert.Throws<RunFailedException>(() => rig.Run(_medium)).Message);
    }

    [Fact]
    public async Task AWaitingReadEndsOnCancellationAndWhenTheServerStops()
    {
        using IRadio radio = Connect(Station.A);
        using var soon = new CancellationTokenSource(20);
        Assert.ThrowsAny<OperationCanceledException>(() => radio.Read(new Complex32[1], soon.Token));

        Task<RadioRead> waiting = Rig.Spawn(() => radio.Read(new Complex32[1], Rig.Watchdog()));
        _server.Dispose();
        Assert.Contains("medium", (await Assert.ThrowsAsync<RunFailedException>(() => waiting)).Message);
    }

    [Fact]
    public void DamagedBytesEndOneConnectionAndNothingElse()
    {
        byte[] sound =
        [
            .. MemoryMarshal.AsBytes([Protocol.FromStation]),
            .. MemoryMarshal.AsBytes([new Header(MessageKind.Request, 12)]),
            .. MemoryMarshal.AsBytes([new Request(Station.A, 2e6)]),
            .. MemoryMarshal.AsBytes([new Header(MessageKind.MemoryAnswer, 1)]),
            1,
            .. MemoryMarshal.AsBytes(
                [new Header(MessageKind.Samples, 0, SharedPosition: SharedRings.RingBytes - 64, SharedBytes: 64)]),
            .. MemoryMarshal.AsBytes([new Header(MessageKind.Samples, 16, FirstSample: 8)]),
            .. new byte[16],
        ];
        var random = new Random(1);
        for (int trial = 0; trial < 60; trial++)
        {
            byte[] damaged = trial == 0
                ? "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n"u8.ToArray()
                : sound[..random.Next(sound.Length / 2, sound.Length + 1)];
            damaged[random.Next(damaged.Length)] = (byte)random.Next(256);
            using var stranger = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            stranger.ReceiveTimeout = 60_000;
            stranger.Connect(IPAddress.Loopback, _server.Port);
            stranger.Send(damaged);
            using var wire = new Wire(stranger);
            wire.FinishSending();
            using var patience = new CancellationTokenSource(100);
            wire.Drain(patience.Token);
        }

        Assert.True(SpinWait.SpinUntil(NodeACanConnect, TimeSpan.FromMinutes(1)));
        Assert.Null(_medium.Failure);
    }

    [Fact]
    public void AStationThatDiesWithItsBufferFullFreesItsRole()
    {
        using (var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp))
        {
            socket.Connect(IPAddress.Loopback, _server.Port);
            using var wire = new Wire(socket);
            CancellationToken watchdog = Rig.Watchdog();
            wire.Send(Protocol.FromStation, watchdog);
            wire.Send(MessageKind.Request, new Request(Station.A, 2e6), watchdog);
            wire.Send(MessageKind.MemoryAnswer, false, watchdog);
            wire.Send(new Header(MessageKind.Samples, 0, FirstSample: 10_000_000), watchdog);
            wire.Receive<Greeting>(watchdog);
            Guid name = wire.ReceiveBody<Guid>(wire.Receive<Header>(watchdog), MessageKind.MemoryOffer, watchdog);
            wire.ReceiveBody<Welcome>(wire.Receive<Header>(watchdog), MessageKind.Welcome, watchdog);
            Assert.Null(SharedRings.TryMap(name, atMedium: false));
        }

        Assert.True(SpinWait.SpinUntil(NodeACanConnect, TimeSpan.FromMinutes(1)));
    }

    [Theory]
    [InlineData("Hello from some other program\n", "does not answer as a loopback medium")]
    [InlineData("RSDRmedi\u0063\0\0\0", "another version")]
    public async Task AStationSaysWhatIsWrongWithTheServer(string greeting, string message)
    {
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        int port = ((IPEndPoint)other.LocalEndpoint).Port;
        Task<IRadio> connecting = Rig.Spawn(() => LoopbackRadio.Connect(2e6, Station.A, port, _ => { }, default));
        using Socket caller = await other.AcceptSocketAsync();
        await caller.SendAsync(System.Text.Encoding.ASCII.GetBytes(greeting));
        Assert.Contains(message, (await Assert.ThrowsAnyAsync<Exception>(() => connecting)).Message);
    }

    [Fact]
    public void AStationWaitsForTheMediumButNotForEver()
    {
        // A bound socket that does not listen holds the port and refuses callers.
        using var holder = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        holder.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        int port = ((IPEndPoint)holder.LocalEndPoint!).Port;
        var impatient = new Dialler(port, _ => { }) { Patience = TimeSpan.Zero };
        var refusal = Assert.Throws<RunFailedException>(() => impatient.Connect(Station.A, 2e6, default));
        Assert.Contains("relaysdr medium", refusal.Message);

        MediumServer? late = null;
        void StartMedium(string warning)
        {
            holder.Dispose();
            late = new MediumServer(_medium, port);
        }

        LoopbackRadio.Connect(2e6, Station.A, port, StartMedium, Rig.Watchdog()).Dispose();
        Assert.NotNull(late);
        late.Dispose();
    }

    private IRadio Connect(Station station) => Rig.Connect(_server, station);

    private bool NodeACanConnect() => Record.Exception(() => Connect(Station.A).Dispose()) is null;
}
