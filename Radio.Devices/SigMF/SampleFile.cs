using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Radio.Dsp;

namespace Radio.Devices.SigMF;

/// <summary>What the user says about a file that does not say it itself.</summary>
/// <param name="Format">For a raw file; null goes by its ending.</param>
/// <param name="SampleRateHz">For a raw file, or metadata with no rate.</param>
/// <param name="UsualFormat">For a raw file whose ending says nothing.</param>
internal readonly record struct SampleFileHints(
    SampleFormat? Format = null,
    double? SampleRateHz = null,
    SampleFormat? UsualFormat = null);

/// <summary>Reads a SigMF recording, or a raw file of samples.</summary>
internal sealed class SampleFile : IDisposable
{
    private const int ChunkSamples = 8192;

    /// <summary>Far beyond any radio's scale, yet sums of squares stay finite in single precision.</summary>
    private const float MostMagnitude = 1e12f;

    /// <summary>Two sample rates this close, as a ratio, are one rate written to different numbers of digits.</summary>
    private const double RateTolerance = 1e-6;

    private readonly SafeFileHandle _file;
    private readonly byte[] _chunk;

    private SampleFile(string dataPath, SigMFMetadata metadata, string? metaPath = null)
    {
        DataPath = dataPath;
        Paths = metaPath is null ? [dataPath] : [dataPath, metaPath];
        _chunk = new byte[ChunkSamples * metadata.Format.SampleBytes];
        var info = new FileInfo(dataPath);
        long length = Attempt(() => (info.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? info).Length);
        SampleCount = CountSamples(length - metadata.OtherBytes.Header - metadata.OtherBytes.Trailing, metadata);
        IEnumerable<Capture> present = metadata.Captures.Where(capture => capture.FileIndex < SampleCount);
        Metadata = metadata with { Captures = [.. present] };
        if (metadata.CutShort)
        {
            Warning = $"{dataPath} was cut short while it was being recorded; its {SampleCount} samples are used.";
        }
        else if (Metadata.Captures.Count < metadata.Captures.Count)
        {
            Warning = $"{dataPath} ends before the last capture in its metadata; its {SampleCount} samples are used.";
        }

        _file = Attempt(() => File.OpenHandle(dataPath, share: FileShare.ReadWrite));
    }

    public string DataPath { get; }

    /// <summary>The data file, and the metadata if there is any.</summary>
    public IReadOnlyList<string> Paths { get; }

    public SigMFMetadata Metadata { get; }

    public long SampleCount { get; }

    /// <summary>Something that the user should hear, though the file can be read.</summary>
    public string? Warning { get; }

    /// <summary>The place in the stream just after the last sample.</summary>
    public long StreamEnd => Metadata.Captures[^1].StreamIndex + LengthOf(Metadata.Captures.Count - 1);

    /// <summary>Whether either file of a SigMF pair with this common name exists.</summary>
    public static bool HasPart(string stem) =>
        File.Exists(stem + SigMFNames.MetaEnding) || File.Exists(stem + SigMFNames.DataEnding);

    /// <summary>Opens either file of a SigMF pair, their common name, or a raw file.</summary>
    public static SampleFile Open(string path, SampleFileHints hints = default)
    {
        string ending = Path.GetExtension(path).ToLowerInvariant();
        bool named = ending is SigMFNames.MetaEnding or SigMFNames.DataEnding;
        string stem = named ? path[..^ending.Length] : path;
        string metaPath = ending == SigMFNames.MetaEnding ? path : stem + SigMFNames.MetaEnding;
        string dataPath = ending == SigMFNames.DataEnding ? path : stem + SigMFNames.DataEnding;
        if (File.Exists(metaPath))
        {
            return OpenPair(metaPath, dataPath, hints);
        }

        if (File.Exists(dataPath) && (hints.Format is null || path != dataPath))
        {
            throw new BadInputException($"The metadata {metaPath} is missing. "
                + $"Restore it, or read {dataPath} as a raw file with --format and --sample-rate.");
        }

        return OpenRaw(path, ending, hints);
    }

    /// <summary>The number of samples in the file from the start of a capture to its end.</summary>
    public long LengthOf(int capture)
    {
        IReadOnlyList<Capture> captures = Metadata.Captures;
        long end = capture + 1 < captures.Count ? captures[capture + 1].FileIndex : SampleCount;
        return end - captures[capture].FileIndex;
    }

    public void Read(long fileIndex, Span<Complex32> destination)
    {
        SampleFormat format = Metadata.Format;
        for (int first = 0; first < destination.Length; first += ChunkSamples)
        {
            Span<Complex32> part = destination.Slice(first, Math.Min(ChunkSamples, destination.Length - first));
            Span<byte> bytes = _chunk.AsSpan(0, part.Length * format.SampleBytes);
            long offset = Metadata.OtherBytes.Header + ((fileIndex + first) * format.SampleBytes);
            if (RandomAccess.Read(_file, bytes, offset) < bytes.Length)
            {
                throw new BadInputException(
                    $"{DataPath} became shorter while it was being read. Try again when nothing is writing to it.");
            }

            format.Decode(bytes, part);
            float peak = Math.Abs(TensorPrimitives.MaxMagnitude<float>(MemoryMarshal.Cast<Complex32, float>(part)));
            if (float.IsNaN(peak) || peak >= MostMagnitude)
            {
                throw new BadInputException(
                    $"{DataPath} holds values near sample {fileIndex + first} that are not numbers, or beyond 1e12. "
                    + $"Check that its format is {format.Name} (--format).");
            }
        }
    }

    /// <summary>Reads by place in the stream. Whatever was not recorded reads as silence.</summary>
    public void ReadStream(long streamIndex, Span<Complex32> destination)
    {
        destination.Clear();
        IReadOnlyList<Capture> captures = Metadata.Captures;
        long wantedEnd = streamIndex + destination.Length;
        for (int i = CaptureAt(streamIndex); i < captures.Count && captures[i].StreamIndex < wantedEnd; i++)
        {
            long first = Math.Max(streamIndex, captures[i].StreamIndex);
            long end = Math.Min(wantedEnd, captures[i].StreamIndex + LengthOf(i));
            if (first < end)
            {
                long fileIndex = captures[i].FileIndex + first - captures[i].StreamIndex;
                Read(fileIndex, destination[(int)(first - streamIndex)..(int)(end - streamIndex)]);
            }
        }
    }

    public void Dispose() => _file.Dispose();

    private static SampleFile OpenPair(string metaPath, string usualDataPath, SampleFileHints hints)
    {
        var metadata = SigMFMetadata.Read(metaPath);
        if (hints.Format is { } format && format != metadata.Format)
        {
            throw new BadInputException(
                $"{metaPath} says that its samples are {metadata.Format.Name}, not {format.Name}. Leave out --format.");
        }

        if (metadata.SampleRateHz is double stated && hints.SampleRateHz is double given
            && Math.Abs(stated - given) > RateTolerance * stated)
        {
            throw new BadInputException(
                $"{metaPath} says that its sample rate is {stated}, not {given}. Leave out --sample-rate.");
        }

        string folder = Path.GetDirectoryName(metaPath) ?? "";
        string dataPath = metadata.Dataset is null ? usualDataPath : Path.Combine(folder, metadata.Dataset);
        if (!File.Exists(dataPath))
        {
            throw new BadInputException(
                $"The samples of {metaPath} are missing: there is no {dataPath}. Keep the two files together.");
        }

        return new(dataPath, metadata with { SampleRateHz = metadata.SampleRateHz ?? hints.SampleRateHz }, metaPath);
    }

    private static SampleFile OpenRaw(string path, string ending, SampleFileHints hints)
    {
        if (!File.Exists(path))
        {
            throw new BadInputException(Directory.Exists(path)
                ? $"{path} is a folder. Name a recording in it."
                : $"The recording {path} does not exist. Check the path.");
        }

        if (ending is ".sigmf" or ".gz" or ".xz" or ".zip")
        {
            throw new BadInputException(
                $"{path} is an archive. Unpack it (tar xf, or unzip), and name the recording inside.");
        }

        if (NpyHeader.Read(path) is { } array)
        {
            return new(path, array with { SampleRateHz = hints.SampleRateHz });
        }

        SampleFormat format = hints.Format ?? SampleFormat.Find(ending.TrimStart('.')) ?? hints.UsualFormat
            ?? throw new BadInputException(
                $"{path} has no SigMF metadata. Say how its samples are stored with --format {SampleFormat.Choices}.");
        return new(path, new() { Format = format, SampleRateHz = hints.SampleRateHz });
    }

    /// <summary>The last capture that starts at or before a place in the stream, or else the first.</summary>
    private int CaptureAt(long streamIndex)
    {
        int low = 0, high = Metadata.Captures.Count - 1;
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = Metadata.Captures[middle].StreamIndex <= streamIndex ? (middle, high) : (low, middle - 1);
        }

        return low;
    }

    private long CountSamples(long bytes, SigMFMetadata metadata)
    {
        (long count, long spare) = Math.DivRem(Math.Max(bytes, 0), metadata.Format.SampleBytes);
        if (count < metadata.SampleCount)
        {
            throw new BadInputException(
                $"{DataPath} is truncated: it holds {count} of the {metadata.SampleCount} samples that were recorded. "
                + $"Copy it again, or set {SigMFNames.SampleCount} to null in its metadata to use what is left.");
        }

        if (spare != 0 && !metadata.CutShort)
        {
            throw new BadInputException(
                $"{DataPath} ends inside a sample, so it is truncated or is not {metadata.Format.Name}. "
                + $"Check the format, copy it again, or remove its last {spare} bytes.");
        }

        return count > 0
            ? count
            : throw new BadInputException($"{DataPath} holds no samples. Name a recording on disk that does.");
    }

    private T Attempt<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"Cannot read {DataPath}. Check that it is a file, and that you may read it.", error);
        }
    }
}
