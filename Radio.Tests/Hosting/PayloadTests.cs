using System.IO.Pipes;
using Radio.Devices;
using Radio.Hosting.Files;
using Radio.Hosting.Payloads;
using Radio.Tests.Support;

namespace Radio.Tests.Hosting;

public sealed class PayloadTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(1024)]
    [InlineData(131_072)]
    public void AFileEndsWithItsLastByte(int length)
    {
        byte[] bytes = RandomBytes(length);
        File.WriteAllBytes(_folder["in"], bytes);
        using var source = new FileSource(_folder["in"]);
        List<byte> read = [];
        byte[] chunk = new byte[1024];
        do
        {
            read.AddRange(chunk.AsSpan(0, source.Read(chunk)));
            Assert.Equal(read.Count == length, source.Ended);
        }
        while (!source.Ended);

        Assert.Equal(bytes, read);
    }

    [Theory]
    [InlineData(true, "new")]
    [InlineData(false, "old")]
    public void AFileIsReplacedOnlyWhenWhole(bool completes, string expected)
    {
        File.WriteAllText(_folder["out"], "old");
        using (var sink = new FileSink(_folder["out"]))
        {
            sink.Write("new"u8);
            Assert.Equal("old", File.ReadAllText(_folder["out"]));
            if (completes)
            {
                sink.Complete();
            }
        }

        Assert.Equal(expected, File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(_folder.Root))));
    }

    [SkippableFact]
    public void AnInputIsRecognisedBehindLinks()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        File.WriteAllText(_folder["in"], "keep");
        Directory.CreateSymbolicLink(_folder["here"], _folder.Root);
        File.CreateSymbolicLink(_folder["alias"], "in");
        Assert.Throws<BadInputException>(
            () => FileChecks.RequireWritable(_folder["here/alias"], "--receive", _folder["in"]));
        FileChecks.RequireWritable(_folder["here/other"], "--receive", _folder["in"]);
        Assert.Equal(
            [FileKind.Regular, FileKind.Folder, FileKind.Missing, FileKind.Stream],
            new[] { _folder["alias"], _folder["here"], _folder["other"], "/dev/null" }.Select(Paths.KindOf));
    }

    [Fact]
    public void BytesCrossAPipeInOrder()
    {
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        using var sink = new PipeSink(() => writer, "the pipe");
        using var reader = new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle);
        using var source = new PipeSource(() => reader, "the pipe");
        byte[] bytes = RandomBytes(3_000_001), arrived = new byte[bytes.Length];
        int sent = 0, received = 0;
        Assert.Equal(0, source.Read(arrived));
        Assert.True(SpinWait.SpinUntil(
            () =>
            {
                sent += sink.Write(bytes.AsSpan(sent, Math.Min(77_777, bytes.Length - sent)));
                if (sent == bytes.Length)
                {
                    sink.Complete();
                }

                received += source.Read(arrived.AsSpan(received));
                return source.Ended;
            },
            Patience));
        Assert.True(bytes.AsSpan().SequenceEqual(arrived));
    }

    [Fact]
    public void AReaderThatNeverComesFillsTheBufferAndNoMore()
    {
        var opened = new TaskCompletionSource<Stream>();
        using var sink = new PipeSink(() => opened.Task.Result, "the FIFO");
        Assert.Equal(PipeSink.BufferBytes, sink.Write(new byte[2 * PipeSink.BufferBytes]));
        Assert.Equal(0, sink.Write([1]));
        opened.SetResult(Stream.Null);
    }

    [Fact]
    public void BrokenPipesAreFailuresAndNotEnds()
    {
        using var sink = new PipeSink(() => throw new IOException("Broken pipe"), "standard output");
        sink.Complete();
        var failure = Assert.Throws<RunFailedException>(() => sink.Drain(default));
        Assert.Contains("standard output: Broken pipe", failure.Message);

        using var source = new PipeSource(() => throw new IOException("I/O error"), "standard input");
        Assert.Throws<RunFailedException>(() => SpinWait.SpinUntil(() => source.Read(new byte[1]) > 0, Patience));
        Assert.False(source.Ended);
    }

    [Fact]
    public void LatencyCountsTheWaitForAFrame()
    {
        var clock = new ManualClock();
        var source = new LatencyProbeSource(clock, () => clock.Now >= TimeSpan.FromSeconds(1));
        var sink = new LatencyProbeSink(clock);
        byte[] frame = new byte[1000];
        for (int number = 0; number <= 150; number++)
        {
            clock.Now = TimeSpan.FromMilliseconds(20 * number);
            int count = source.Read(frame);
            clock.Now += TimeSpan.FromMilliseconds(15);
            sink.Write(frame.AsSpan(0, count / 3));
            sink.Write(frame.AsSpan((count / 3)..count));
        }

        // Two seconds of probes, 2 ms apart, wait 0 to 18 ms for a frame and then 15 ms on the way.
        Assert.Equal(new LatencySummary(1001, 23, 33, 33), sink.Summary);
    }

    private static byte[] RandomBytes(int length)
    {
        byte[] bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return bytes;
    }
}
