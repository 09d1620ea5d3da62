using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Radio.Devices;
using Radio.Hosting.Files;

namespace Radio.Lab.Results;

/// <summary>Files that are written whole or not at all, and versioned JSON that is read back from them.</summary>
internal static class WholeFile
{
    public const int MaximumJsonBytes = 1 << 20;

    /// <summary>
    /// Writes beside <paramref name="path"/> and then renames, so that no part of a file has its name.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName;
        string partial = Staging.NewPathIn(folder);
        try
        {
            using (FileStream stream = File.Create(partial))
            {
                write(stream);
            }

            Staging.Commit(partial, path);
        }
        finally
        {
            Staging.Discard(partial);
        }
    }

    public static void WriteText(string path, string text) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>
    /// Reads an object whose "format" is at most <paramref name="format"/>. Anything else is bad input.
    /// </summary>
    public static T ReadJson<T>(string path, JsonTypeInfo<T> type, int format, string kind)
    {
        JsonElement root = ReadVersionedJson(path, format, kind);
        try
        {
            return root.Deserialize(type)!;
        }
        catch (JsonException error)
        {
            throw Damaged(path, kind, error);
        }
    }

    public static JsonElement ReadVersionedJson(string path, int format, string kind)
    {
        JsonElement root = Parse(path, kind);
        int found = FormatOf(root);
        if (found < 1)
        {
            throw new BadInputException(
                $"{path} has no format number, so it is not {kind}. Give a file that relaysdr wrote.");
        }

        return found <= format
            ? root
            : throw new BadInputException(
                $"{path} has format {found}, and this relaysdr reads up to format {format}. Use a newer relaysdr.");
    }

    private static int FormatOf(JsonElement root) =>
        root.ValueKind == JsonValueKind.Object && root.TryGetProperty("format", out JsonElement format)
        && format.ValueKind == JsonValueKind.Number && format.TryGetInt32(out int number)
            ? number
            : 0;

    private static JsonElement Parse(string path, string kind)
    {
        try
        {
            // The reader follows a byte-order mark: PowerShell redirects output as UTF-16.
            using StreamReader reader = new(path);
            char[] text = new char[MaximumJsonBytes + 1];
            int length = reader.ReadBlock(text);
            return length <= MaximumJsonBytes
                ? JsonElement.Parse(text.AsSpan(0, length))
                : throw new BadInputException(
                    $"{path} is over 1 MB, so it is not {kind}. Give a file that relaysdr wrote.");
        }
        catch (JsonException error)
        {
            throw Damaged(path, kind, error);
        }
        catch (Exception error) when (FileChecks.IsFileError(error))
        {
            throw new BadInputException(
                $"Cannot read {path}: {FileChecks.Reason(error)}. Check the path and its permissions.", error);
        }
    }

    private static BadInputException Damaged(string path, string kind, JsonException error)
    {
        string place = error.Path ?? $"line {error.LineNumber + 1}";
        return new($"{path} is damaged at {place}, or is not {kind}. Restore it, or run the measurement again.", error);
    }
}
