using System.IO.Hashing;
using System.Runtime.InteropServices;
using Radio.Devices;

namespace Radio.Hosting.Recording;

/// <summary>Reads a journal's entries in order. One that was cut short simply ends at its last whole entry.</summary>
internal sealed class JournalReader : IDisposable
{
    private readonly string _path;
    private readonly FileStream _file;
    private byte[] _bytes = [];

    public JournalReader(string path)
    {
        _path = path;
        _file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 1 << 16);
        Span<byte> signature = stackalloc byte[JournalEntry.Signature.Length];
        signature = signature[.._file.ReadAtLeast(signature, signature.Length, throwOnEndOfStream: false)];
        if (!JournalEntry.Signature.StartsWith(signature))
        {
            _file.Dispose();
            throw new BadInputException(
                $"{path} is not a version 1 journal. Restore it, or use the relaysdr that recorded it.");
        }
    }

    /// <summary>The bytes of the last entry, if it was a read.</summary>
    public ReadOnlyMemory<byte> Bytes { get; private set; }

    /// <summary>The next entry of one track; null at the end.</summary>
    public JournalEntry? Next(JournalTrack track)
    {
        Span<byte> head = stackalloc byte[JournalEntry.Bytes];
        while (TryFill(head))
        {
            JournalEntry entry = MemoryMarshal.Read<JournalEntry>(head);
            int count = entry.Call == JournalCall.Read ? entry.Count : 0;
            if (!Enum.IsDefined(entry.Call) || entry.Count < 0 || count > JournalEntry.MostReadBytes)
            {
                throw Damaged();
            }

            _bytes = _bytes.Length < count ? new byte[count] : _bytes;
            Bytes = _bytes.AsMemory(0, count);
            if (!TryFill(_bytes.AsSpan(0, count)))
            {
                break;
            }

            if (entry.Track == track)
            {
                bool intact = entry.Call != JournalCall.Read || Crc32.HashToUInt32(Bytes.Span) == entry.Crc;
                return intact ? entry : throw Damaged();
            }
        }

        return null;
    }

    public void Dispose() => _file.Dispose();

    private bool TryFill(Span<byte> destination) =>
        _file.ReadAtLeast(destination, destination.Length, throwOnEndOfStream: false) == destination.Length;

    private BadInputException Damaged() =>
        new($"{_path} is damaged before byte {_file.Position}. Copy it again, or cut it off there.");
}
