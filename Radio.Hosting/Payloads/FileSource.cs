using Radio.Devices;
using Radio.Hosting.Files;
using Radio.Link.Delivery;

namespace Radio.Hosting.Payloads;

/// <summary>A regular file, read on the station's own thread so that one seed gives one result.</summary>
internal sealed class FileSource(string path) : IPayloadSource, IDisposable
{
    private const int BufferBytes = 1 << 16;

    private readonly FileStream _file =
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, BufferBytes, FileOptions.SequentialScan);

    public bool Ended { get; private set; }

    public int Read(Span<byte> destination)
    {
        try
        {
            int count = _file.ReadAtLeast(destination, destination.Length, throwOnEndOfStream: false);

            // Looking one byte ahead lets the end travel with the last byte. Files under /proc have no length to ask.
            Ended = _file.ReadByte() < 0;
            if (!Ended)
            {
                _file.Position--;
            }

            return count;
        }
        catch (IOException error)
        {
            throw new RunFailedException(
                $"Cannot read '{path}': {FileChecks.Reason(error)}. Check the file and its disk.", error);
        }
    }

    public void Dispose() => _file.Dispose();
}
