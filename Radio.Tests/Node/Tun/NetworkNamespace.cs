using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Radio.Hosting;
using Radio.Tests.Support;

namespace Radio.Tests.Node.Tun;

/// <summary>A network namespace of the test's own, with no way out of it.</summary>
internal sealed partial class NetworkNamespace : IDisposable
{
    private const int NetworkKind = 0x40000000;

    private readonly string _ip = ToolProcess.Require("ip");

    public NetworkNamespace()
    {
        using var add = ToolProcess.Of(_ip, "netns", "add", Name);
        Skip.If(
            add.Exit() != 0,
            $"Making a network namespace needs root, or CAP_SYS_ADMIN and CAP_NET_ADMIN: {add.Errors}");
        Ip("link set lo up");
    }

    public string Name { get; } = $"relaysdr-test-{Guid.NewGuid():N}";

    public ToolProcess Start(params string[] command) => ToolProcess.Of(_ip, ["netns", "exec", Name, .. command]);

    public void Ip(string command)
    {
        using var ip = ToolProcess.Of(_ip, ["-n", Name, .. command.Split(' ')]);
        ip.Exit(0);
    }

    /// <summary>A socket stays in its maker thread's namespace, and a long-running task has its own thread.</summary>
    public Socket NewTcpSocket() => Task.Factory.StartNew(
        () =>
        {
            using SafeFileHandle handle = File.OpenHandle($"/run/netns/{Name}", share: FileShare.ReadWrite);
            Assert.Equal(0, Enter(handle, NetworkKind));
            return new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default).GetAwaiter().GetResult();

    public void Dispose()
    {
        using var delete = ToolProcess.Of(_ip, "netns", "delete", Name);
        delete.Exit(0);
    }

    [LibraryImport("libc", EntryPoint = "setns")]
    private static partial int Enter(SafeFileHandle handle, int kind);
}
