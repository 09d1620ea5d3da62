using System.IO.MemoryMappedFiles;

namespace Radio.Loopback.Transport;

/// <summary>
/// Memory that both ends of a connection see, with a ring for each direction. Passing samples through it spares the
/// kernel two copies and its TCP work. Its file exists only during the handshake. Positions count bytes for ever.
/// </summary>
internal sealed unsafe class SharedRings : IDisposable
{
    public const int RingBytes = 1 << 20;

    private const string Folder = "/dev/shm";

    // Each ring is followed by the position up to which its reader has finished with it.
    private const int HalfBytes = RingBytes + 4096;

    private readonly MemoryMappedViewAccessor _view;
    private readonly byte* _outgoing;
    private readonly byte* _incoming;

    private SharedRings(FileStream file, bool atMedium)
    {
        using var map = MemoryMappedFile.CreateFromFile(
            file, null, 2 * HalfBytes, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, leaveOpen: true);
        _view = map.CreateViewAccessor();
        byte* start = (byte*)_view.SafeMemoryMappedViewHandle.DangerousGetHandle();
        _outgoing = atMedium ? start : start + HalfBytes;
        _incoming = atMedium ? start + HalfBytes : start;
    }

    /// <summary>Makes the memory at the medium, or opens it at a station. Null where that cannot be done.</summary>
    public static SharedRings? TryMap(Guid name, bool atMedium)
    {
        if (!OperatingSystem.IsLinux())
        {
            return null;
        }

        try
        {
            var options = new FileStreamOptions
            {
                Mode = FileMode.Open,
                Access = FileAccess.ReadWrite,
                Share = FileShare.ReadWrite,
            };
            if (atMedium)
            {
                // Without the space in hand, a full file system would kill the process at a later write.
                options.Mode = FileMode.CreateNew;
                options.PreallocationSize = 2 * HalfBytes;
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            }

            using var file = new FileStream(PathOf(name), options);
            return new SharedRings(file, atMedium);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Removes the file; the memory lives on for those who have mapped it. Both ends call this.</summary>
    public static void Unlink(Guid name)
    {
        try
        {
            File.Delete(PathOf(name));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is no such folder, or the file is another user's and the other end removes it.
        }
    }

    /// <summary>
    /// The first position from <paramref name="end"/> on with that many free bytes in one piece, if any.
    /// </summary>
    public long? FindRoom(long end, int bytes)
    {
        long position = (end % RingBytes) + bytes > RingBytes ? end + RingBytes - (end % RingBytes) : end;
        return position + bytes - Volatile.Read(ref *(long*)(_outgoing + RingBytes)) <= RingBytes ? position : null;
    }

    public Span<byte> Outgoing(long position, int bytes) => Piece(_outgoing, position, bytes);

    /// <exception cref="InvalidDataException">No such piece lies in the ring.</exception>
    public ReadOnlySpan<byte> Incoming(long position, int bytes) => Piece(_incoming, position, bytes);

    /// <summary>Lets the other end reuse all that came before a position.</summary>
    public void Release(long position) => Volatile.Write(ref *(long*)(_incoming + RingBytes), position);

    public void Dispose() => _view.Dispose();

    private static string PathOf(Guid name) => $"{Folder}/relaysdr-{name:N}";

    private static Span<byte> Piece(byte* ring, long position, int bytes) =>
        position >= 0 && bytes >= 0 && (position % RingBytes) + bytes <= RingBytes
            ? new Span<byte>(ring + (position % RingBytes), bytes)
            : throw new InvalidDataException();
}
