using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using Radio.Devices;
using Radio.Hosting;
using Radio.Hosting.Files;

namespace Radio.Node.Tun;

/// <summary>A Linux TUN interface: each read or write is one IP packet.</summary>
internal sealed partial class TunDevice : IDisposable
{
    private const string ClonePath = "/dev/net/tun";

    // From linux/if_tun.h and linux/if.h: TUNSETIFF, IFF_TUN | IFF_NO_PI, IFNAMSIZ and sizeof(struct ifreq).
    private const nuint SetInterface = 0x400454CA;
    private const short BarePackets = 0x1001;
    private const int NameBytes = 16;
    private const int RequestBytes = 40;

    private const int NotPermitted = 1;
    private const int Interrupted = 4;
    private const int Busy = 16;

    private readonly SafeFileHandle _handle;

    private TunDevice(SafeFileHandle handle) => _handle = handle;

    /// <summary>Makes the interface, or attaches to a persistent one of that name.</summary>
    public static TunDevice Open(string name)
    {
        if (name.Length is 0 or >= NameBytes || !name.All(FitsAName))
        {
            throw new BadInputException(
                $"--tun: '{name}' cannot name an interface. Use up to 15 letters and digits, such as relay0.");
        }

        SafeFileHandle handle = OpenClone(name);
        Span<byte> request = stackalloc byte[RequestBytes];
        Encoding.ASCII.GetBytes(name, request);
        MemoryMarshal.Write(request[NameBytes..], BarePackets);
        if (Control(handle, SetInterface, request) == 0)
        {
            return new TunDevice(handle);
        }

        int error = Marshal.GetLastPInvokeError();
        handle.Dispose();
        throw new BadInputException(error switch
        {
            NotPermitted => PrivilegeNeeded(name),
            Busy => $"--tun: another program is using '{name}'. Choose another name.",
            _ => $"--tun: cannot make '{name}': {Marshal.GetPInvokeErrorMessage(error)}. "
                + "Choose a name that no other interface has.",
        });
    }

    /// <summary>Waits for the next packet that the kernel routes to the interface.</summary>
    public int Read(Span<byte> packet)
    {
        nint length;
        do
        {
            length = Read(_handle, packet, (nuint)packet.Length);
        }
        while (length < 0 && Marshal.GetLastPInvokeError() == Interrupted);

        return length >= 0 ? (int)length : throw new IOException(Marshal.GetLastPInvokeErrorMessage());
    }

    /// <summary>Hands a packet to the kernel, which drops it if the interface is down or it is not IP.</summary>
    public void Write(ReadOnlySpan<byte> packet) => _ = Write(_handle, packet, (nuint)packet.Length);

    public void Dispose() => _handle.Dispose();

    private static bool FitsAName(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.';

    private static SafeFileHandle OpenClone(string name)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new BadInputException(
                "--tun works on Linux only. Elsewhere, pipe bytes through '--send - --receive -'.");
        }

        try
        {
            return File.OpenHandle(ClonePath, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        }
        catch (Exception error) when (FileChecks.IsFileError(error))
        {
            throw new BadInputException(
                error is UnauthorizedAccessException
                    ? PrivilegeNeeded(name)
                    : $"--tun: cannot open {ClonePath}: {FileChecks.Reason(error)}. "
                        + "Run 'sudo modprobe tun', or give the container that device.",
                error);
        }
    }

    private static string PrivilegeNeeded(string name) =>
        $"--tun needs CAP_NET_ADMIN and access to {ClonePath}. "
        + $"Run as root, or make the interface once with 'sudo ip tuntap add {name} mode tun user $USER'.";

    [LibraryImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    private static partial int Control(SafeFileHandle handle, nuint request, Span<byte> argument);

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    private static partial nint Read(SafeFileHandle handle, Span<byte> bytes, nuint count);

    [LibraryImport("libc", EntryPoint = "write")]
    private static partial nint Write(SafeFileHandle handle, ReadOnlySpan<byte> bytes, nuint count);
}
