using Radio.Devices;
using Radio.Hosting.Files;
using Radio.Link.Delivery;

namespace Radio.Hosting.Payloads;

/// <summary>A regular file that appears under its name only once its last byte has arrived.</summary>
internal sealed class FileSink : IPayloadSink, IDisposable
{
    private readonly string _path;
    private readonly string _stagedPath;
    private readonly FileStream _file;

    public FileSink(string path)
    {
        _path = path;
        _stagedPath = Staging.NewPathIn(Path.GetDirectoryName(Paths.Resolve(path))!);
        _file = new FileStream(_stagedPath, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 1 << 16);
    }

    public int Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            _file.Write(bytes);
            return bytes.Length;
        }
        catch (Exception error) when (IsWriteError(error))
        {
            throw Failure(error);
        }
    }

    public void Complete()
    {
        try
        {
            _file.Dispose();
            Staging.Commit(_stagedPath, _path);
        }
        catch (Exception error) when (IsWriteError(error))
        {
            throw Failure(error);
        }
    }

    public void Dispose()
    {
        try
        {
            _file.Dispose();
        }
        catch (Exception error) when (IsWriteError(error))
        {
            // The bytes that could not be flushed are about to be discarded.
        }

        Staging.Discard(_stagedPath);
    }

    // .NET reports a file too large for its file system as an argument out of range.
    private static bool IsWriteError(Exception error) =>
        FileChecks.IsFileError(error) || error is ArgumentOutOfRangeException;

    private RunFailedException Failure(Exception error)
    {
        string name = Path.GetFileName(_path);
        return new($"Cannot write '{name}': {FileChecks.Reason(error)}. Make room, or write somewhere else.", error);
    }
}
