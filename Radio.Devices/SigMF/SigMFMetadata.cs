using System.Globalization;
using System.Text.Json;
using Radio.Devices.Text;
using Radio.Theory;

namespace Radio.Devices.SigMF;

/// <summary>The parts of a .sigmf-meta file that we use.</summary>
internal sealed record SigMFMetadata
{
    /// <summary>Leaves room to add two indices.</summary>
    private const long MostIndex = 1L << 62;

    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    public required SampleFormat Format { get; init; }

    public double? SampleRateHz { get; init; }

    /// <summary>The data file's name, where it is not the usual one.</summary>
    public string? Dataset { get; init; }

    /// <summary>Never empty. Another tool's stream is counted from its first sample.</summary>
    public IReadOnlyList<Capture> Captures { get; init; } = [new(0, 0)];

    /// <summary>Bytes before the first sample, and after the last.</summary>
    public (long Header, long Trailing) OtherBytes { get; init; }

    /// <summary>The length that our recorder noted when it closed the recording.</summary>
    public long? SampleCount { get; init; }

    /// <summary>Our recorder began the recording, and never closed it.</summary>
    public bool CutShort { get; init; }

    /// <summary>What our recorder noted about the station.</summary>
    public JsonElement? Station { get; init; }

    public static SigMFMetadata Read(string path) =>
        Parse(UserText.Read(path, SigMFNames.MostMetaBytes, "SigMF metadata"), path);

    public static SigMFMetadata Parse(string text, string path)
    {
        try
        {
            using var document = JsonDocument.Parse(text, Lenient);
            return From(document.RootElement, path);
        }
        catch (JsonException error)
        {
            throw new BadInputException(
                $"{path} is not valid JSON at line {error.LineNumber + 1}. Mend that line, or restore the file.",
                error);
        }
        catch (Exception error) when (error is InvalidDataException or InvalidOperationException or ArgumentException)
        {
            string cause = error is InvalidDataException ? error.Message : "it holds text that is not Unicode";
            throw new BadInputException(
                $"{path} is not usable SigMF metadata: {cause}. Mend it, or restore the file.", error);
        }
    }

    private static SigMFMetadata From(JsonElement root, string path)
    {
        JsonElement global = Member(root, "global") ?? throw new InvalidDataException("it has no \"global\" object");
        string datatype = Text(global, "core:datatype") ?? throw new InvalidDataException("core:datatype is missing");
        SampleFormat format = SampleFormat.Find(datatype)
            ?? throw new BadInputException(
                $"{path} has the datatype '{Spelling.Excerpt(datatype)}', which relaysdr cannot read. "
                + $"Convert the samples to {SampleFormat.Choices}.");
        if (Whole(global, "core:num_channels") is not (null or 1))
        {
            throw new BadInputException($"{path} holds several channels. Save each channel as a recording of its own.");
        }

        string? dataset = Text(global, "core:dataset");
        if (dataset is not null && (dataset.Length == 0 || dataset.AsSpan().ContainsAny('/', '\\', '\0')))
        {
            throw new InvalidDataException("core:dataset must name a file in the same folder");
        }

        double? rate = Number(global, "core:sample_rate");
        bool ours = UsesOurExtension(global, path);
        JsonElement[] captures = Items(root, "captures");
        if (captures.Skip(1).Any(capture => Whole(capture, "core:header_bytes") > 0))
        {
            throw new BadInputException(
                $"{path} describes headers between its captures. Strip them from the data file.");
        }

        if (rate <= 0)
        {
            throw new InvalidDataException("core:sample_rate must be above zero");
        }

        return new()
        {
            Format = format,
            SampleRateHz = rate,
            Dataset = dataset,
            Captures = ReadCaptures(captures, Whole(global, "core:offset") ?? 0, ours),
            OtherBytes = (HeaderBytes(captures), Whole(global, "core:trailing_bytes") ?? 0),
            SampleCount = ours ? Whole(global, SigMFNames.SampleCount) : null,
            CutShort = ours && Member(global, SigMFNames.SampleCount) is null,
            Station = ours ? Member(global, SigMFNames.Station)?.Clone() : null,
        };
    }

    private static long HeaderBytes(JsonElement[] captures) =>
        captures.Length > 0 ? Whole(captures[0], "core:header_bytes") ?? 0 : 0;

    private static bool UsesOurExtension(JsonElement global, string path)
    {
        // Before SigMF 1.0 the extensions were an object, and none of those is ours.
        bool isList = Member(global, "core:extensions")?.ValueKind == JsonValueKind.Array;
        JsonElement[] extensions = isList ? Items(global, "core:extensions") : [];
        foreach (JsonElement extension in extensions.Where(item => Text(item, "name") == SigMFNames.Extension))
        {
            string version = Text(extension, "version") ?? "";
            if (!version.StartsWith($"{SigMFNames.ExtensionMajorVersion}.", StringComparison.Ordinal))
            {
                throw new BadInputException(
                    $"{path} uses version '{Spelling.Excerpt(version)}' of the relaysdr extension, "
                    + $"and this relaysdr reads version {SigMFNames.ExtensionMajorVersion}. Use a newer relaysdr.");
            }

            return true;
        }

        return false;
    }

    private static List<Capture> ReadCaptures(JsonElement[] items, long offset, bool ours)
    {
        List<Capture> captures = [new(0, 0)];
        long previousStart = 0;
        long? origin = ours ? 0 : null;
        foreach (JsonElement item in items)
        {
            long start = Whole(item, "core:sample_start")
                ?? throw new InvalidDataException("a capture has no core:sample_start");

            // Tools disagree on whether indices include core:offset; the first capture shows which.
            offset = start < offset ? 0 : offset;
            start -= offset;
            long unbroken = captures[^1].StreamIndex + start - captures[^1].FileIndex;
            long? globalIndex = Whole(item, "core:global_index");
            origin ??= globalIndex - unbroken;
            long streamIndex = globalIndex - origin ?? unbroken;
            if (start < previousStart || streamIndex < unbroken || streamIndex > MostIndex)
            {
                throw new InvalidDataException(
                    $"the capture at sample {start} goes back, in core:sample_start or core:global_index");
            }

            GapKind gap = Text(item, SigMFNames.Gap) switch
            {
                SigMFNames.UnknownGap => GapKind.Unknown,
                SigMFNames.UnrecordedGap => GapKind.Unrecorded,
                _ => GapKind.Counted,
            };
            if (streamIndex > unbroken || gap != GapKind.Counted)
            {
                if (captures[^1].FileIndex == start)
                {
                    captures.RemoveAt(captures.Count - 1);
                }

                captures.Add(new(start, streamIndex, gap));
            }

            previousStart = start;
        }

        return captures;
    }

    private static JsonElement? Member(JsonElement parent, string name)
    {
        if (parent.ValueKind != JsonValueKind.Object || !parent.TryGetProperty(name, out JsonElement value))
        {
            return null;
        }

        return value.ValueKind == JsonValueKind.Null ? null : value;
    }

    private static JsonElement[] Items(JsonElement parent, string name) => Member(parent, name) switch
    {
        null => [],
        { ValueKind: JsonValueKind.Array } array => [.. array.EnumerateArray()],
        _ => throw new InvalidDataException($"\"{name}\" must be a list"),
    };

    private static string? Text(JsonElement parent, string name) => Member(parent, name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.String } text => text.GetString(),
        _ => throw new InvalidDataException($"{name} must be text"),
    };

    /// <summary>Some tools put their numbers in quotes.</summary>
    private static string? Digits(JsonElement parent, string name) => Member(parent, name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.String } quoted => quoted.GetString(),
        { } value => value.GetRawText(),
    };

    private static double? Number(JsonElement parent, string name)
    {
        if (Digits(parent, name) is not { } digits)
        {
            return null;
        }

        bool parsed = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return parsed && double.IsFinite(number) ? number : throw new InvalidDataException($"{name} must be a number");
    }

    private static long? Whole(JsonElement parent, string name)
    {
        if (Digits(parent, name) is not { } digits)
        {
            return null;
        }

        bool parsed = decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number);
        return parsed && decimal.IsInteger(number) && number is >= 0 and < MostIndex
            ? (long)number
            : throw new InvalidDataException($"{name} must be a whole number from 0 to 2^62");
    }
}
