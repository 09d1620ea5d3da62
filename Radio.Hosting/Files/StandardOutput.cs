using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Radio.Devices;

namespace Radio.Hosting.Files;

/// <summary>Standard output as a channel for data.</summary>
internal static partial class StandardOutput
{
    private const int Output = 1;
    private const int Error = 2;
    private const int GetDescriptorFlags = 1;

    /// <summary>
    /// Takes standard output for the caller alone. Whatever a board's driver prints goes to standard error from
    /// now on, and a reader that has gone raises an <see cref="IOException"/>, which the console would swallow.
    /// </summary>
    public static Stream Claim()
    {
        if (OperatingSystem.IsWindows())
        {
            SafeFileHandle handle = new SafeFileHandle(GetStdHandle(-11), ownsHandle: false);
            return new FileStream(handle, FileAccess.Write, bufferSize: 0);
        }

        // An inherited descriptor has no flags. If it was closed,
        // the runtime has since given its number to a file of its own.
        if (Control(Output, GetDescriptorFlags) != 0)
        {
            throw new BadInputException("Standard output is closed. Redirect it to a file or a pipe.");
        }

        SafeFileHandle duplicate = new SafeFileHandle(Duplicate(Output), ownsHandle: true);
        var stream = new FileStream(duplicate, FileAccess.Write, bufferSize: 0);
        Stream claimed = stream;
        if (stream.CanSeek)
        {
            // A FileStream keeps a position of its own, which the shell's next command would write over.
            claimed = Console.OpenStandardOutput();
            stream.Dispose();
        }

        _ = DuplicateOnto(Error, Output);
        return claimed;
    }

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command);

    [LibraryImport("libc", EntryPoint = "dup")]
    private static partial int Duplicate(int descriptor);

    [LibraryImport("libc", EntryPoint = "dup2")]
    private static partial int DuplicateOnto(int descriptor, int replaced);

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);
}
