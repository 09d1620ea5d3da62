using System.Runtime.InteropServices;

namespace Radio.Hosting.Files;

/// <summary>What a path leads to, after links.</summary>
internal enum FileKind
{
    Missing,
    Regular,
    Folder,

    /// <summary>A pipe, FIFO, terminal or device: opening or using it may block, and it cannot be replaced.</summary>
    Stream,
}

/// <summary>Facts about paths that System.IO does not give.</summary>
internal static partial class Paths
{
    /// <summary>The name of standard input or standard output.</summary>
    public const string Standard = "-";

    private const int MaximumLinks = 40;

    public static FileKind KindOf(string path)
    {
        if (path == Standard)
        {
            return FileKind.Stream;
        }

        if (OperatingSystem.IsWindows())
        {
            return Path.GetFullPath(path).StartsWith(@"\\.\", StringComparison.Ordinal) ? FileKind.Stream
                : Directory.Exists(path) ? FileKind.Folder
                : File.Exists(path) ? FileKind.Regular : FileKind.Missing;
        }

        return Stat(path, out FileStatus status) != 0 ? FileKind.Missing : (status.Mode & 0xF000) switch
        {
            0x8000 => FileKind.Regular,
            0x4000 => FileKind.Folder,
            _ => FileKind.Stream,
        };
    }

    /// <summary>The absolute path with every symbolic link followed. The file need not exist.</summary>
    public static string Resolve(string path)
    {
        int linksLeft = MaximumLinks;
        return Resolve(Path.GetFullPath(path), ref linksLeft);
    }

    public static bool AreSame(string first, string second) =>
        string.Equals(
            Resolve(first),
            Resolve(second),
            OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Whether any of the outputs, which need not exist yet, goes to the file system of <paramref name="path"/>.
    /// </summary>
    public static bool ShareDisk(string path, params IEnumerable<string?> outputs) =>
        outputs.Any(
            output => output is not null && KindOf(output) != FileKind.Stream && DiskOf(output) == DiskOf(path));

    private static string? DiskOf(string path)
    {
        string? existing = Resolve(path);
        while (existing is not null && !Path.Exists(existing))
        {
            existing = Path.GetDirectoryName(existing);
        }

        return OperatingSystem.IsWindows() || existing is null || Stat(existing, out FileStatus status) != 0
            ? Path.GetPathRoot(existing)
            : $"device {status.Device}";
    }

    private static string Resolve(string fullPath, ref int linksLeft)
    {
        if (Path.GetDirectoryName(fullPath) is not { } folder)
        {
            return fullPath;
        }

        folder = Resolve(folder, ref linksLeft);
        string path = Path.Combine(folder, Path.GetFileName(fullPath));
        return new FileInfo(path).LinkTarget is { } target && linksLeft-- > 0
            ? Resolve(Path.GetFullPath(target, folder), ref linksLeft)
            : path;
    }

    // The C library's stat has another layout on each system and processor; the runtime's wrapper has one.
    [LibraryImport("libSystem.Native", EntryPoint = "SystemNative_Stat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Stat(string path, out FileStatus status);

    [StructLayout(LayoutKind.Explicit, Size = 512)]
    private struct FileStatus
    {
        [FieldOffset(4)]
        public int Mode;

        [FieldOffset(88)]
        public long Device;
    }
}
