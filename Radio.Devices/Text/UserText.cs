using System.Text;
using System.Text.Unicode;

namespace Radio.Devices.Text;

/// <summary>Reads text files as editors, shells and spreadsheets save them.</summary>
internal static class UserText
{
    private const int WesternCodePage = 1252;

    /// <summary>The file's text with "\n" line ends. Messages call it <paramref name="what"/>: "profile".</summary>
    public static string Read(string path, long maxBytes, string what)
    {
        if (Directory.Exists(path))
        {
            throw new BadInputException($"The {what} '{path}' is a folder. Name a file.");
        }

        try
        {
            string text = Decode(ReadBytes(path, maxBytes, what));
            return text.Contains('\0')
                ? throw new BadInputException($"The {what} '{path}' is not a text file. Save it as plain text.")
                : text;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new BadInputException($"The {what} '{path}' does not exist. Check the path.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"The {what} '{path}' cannot be read. Check the path and its permissions.", error);
        }
    }

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        // Files joined end to end keep their byte-order marks, and DOS tools end a file with Ctrl+Z.
        string text = EncodingOf(bytes).GetString(bytes).Replace("\uFEFF", "").TrimEnd('\x1A');
        return text.Replace("\r\n", "\n").Replace('\r', '\n');
    }

    private static ReadOnlySpan<byte> ReadBytes(string path, long maxBytes, string what)
    {
        using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        using MemoryStream bytes = new();
        byte[] chunk = new byte[1 << 16];

        // A pipe has no length, so the limit is also checked while reading.
        long size = file.CanSeek ? file.Length : 0;
        while (size <= maxBytes && file.Read(chunk) is > 0 and int count)
        {
            bytes.Write(chunk, 0, count);
            size = bytes.Length;
        }

        if (size > maxBytes)
        {
            throw new BadInputException($"The {what} '{path}' is larger than the limit of {maxBytes:N0} bytes. "
                + "Check that it is the right file.");
        }

        return bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ when MostlyZero(bytes, first: 1) => Encoding.Unicode,
        _ when MostlyZero(bytes, first: 0) => Encoding.BigEndianUnicode,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,
        _ => CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!,
    };

    /// <summary>In UTF-16, every other byte of digits, punctuation and Latin letters is zero.</summary>
    private static bool MostlyZero(ReadOnlySpan<byte> bytes, int first)
    {
        int zeros = 0;
        for (int i = first; i < bytes.Length; i += 2)
        {
            zeros += bytes[i] == 0 ? 1 : 0;
        }

        return zeros > bytes.Length / 8;
    }
}
