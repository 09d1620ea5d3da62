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

    /// <summary>Writes beside <paramref name="path"/> and then renames, so that no part of a file stands under its name.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        string partial = Staging.NewPathIn(Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName);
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

    public static void WriteText(string path, string text) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Reads an object whose "format" is <paramref name="format"/>. Anything else is bad input.</summary>
    public static T ReadJson<T>(string path, JsonTypeInfo<T> type, int format, string kind)
    {
        try
        {
            // The reader follows a byte-order mark: PowerShell redirects output as UTF-16.
            using StreamReader reader = new(path);
            char[] text = new char[MaximumJsonBytes + 1];
            int length = reader.ReadBlock(text);
            if (length > MaximumJsonBytes)
            {
                throw new BadInputException($"{path} is over 1 MB, so it is not {kind}. Give a file that relaysdr wrote.");
            }

            using var document = JsonDocument.Parse(text.AsMemory(0, length));
            JsonElement root = document.RootElement;
            if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty("format", out JsonElement found)
                || found.ValueKind != JsonValueKind.Number || !found.TryGetInt32(out int number) || number < 1)
            {
                throw new BadInputException($"{path} has no format number, so it is not {kind}. Give a file that relaysdr wrote.");
            }

            return number > format
                ? throw new BadInputException($"{path} has format {number}, and this relaysdr reads up to format {format}. Use a newer relaysdr.")
                : root.Deserialize(type)!;
        }
        catch (JsonException error)
        {
            string place = error.Path is null ? $"line {error.LineNumber + 1}" : error.Path;
            throw new BadInputException($"{path} is damaged at {place}, or is not {kind}. Restore it, or run the measurement again.", error);
        }
        catch (Exception error) when (FileChecks.IsFileError(error))
        {
            throw new BadInputException($"Cannot read {path}: {FileChecks.Reason(error)}. Check the path and its permissions.", error);
        }
    }
}
