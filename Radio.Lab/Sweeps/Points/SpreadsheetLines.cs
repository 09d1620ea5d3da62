using System.Text;
using System.Text.Unicode;
using Radio.Devices;

namespace Radio.Lab.Sweeps.Points;

/// <summary>
/// Reads lines of bounded length from text in the encodings that spreadsheets save, with any line ending.
/// </summary>
internal sealed class SpreadsheetLines : IDisposable
{
    public const int LongestLine = 32_768;
    public const int MostLines = 5_000_000;
    public const long MostCharacters = 1L << 30;

    private readonly StreamReader _reader;
    private readonly string _name;
    private readonly char[] _buffer = new char[LongestLine];
    private long _characters;
    private bool _afterReturn;

    public SpreadsheetLines(Stream stream, string name)
    {
        _reader = new StreamReader(
            stream,
            EncodingWithoutMark(stream),
            detectEncodingFromByteOrderMarks: true,
            bufferSize: 1 << 16, leaveOpen: true);
        _name = name;
    }

    /// <summary>The number of the line last read, from 1.</summary>
    public int Number { get; private set; }

    /// <summary>The first line that was not UTF-8 and was read as Windows-1252, if any.</summary>
    public int? FirstLegacyLine { get; private set; }

    public BadInputException Refusal(string causeAndCure, int? line = null) =>
        new($"{_name}, line {line ?? Number}: {causeAndCure}");

    /// <summary>Null at the end of the file.</summary>
    public string? Next()
    {
        int next = _reader.Read();
        next = _afterReturn && next == '\n' ? _reader.Read() : next;
        if (next < 0)
        {
            return null;
        }

        Number++;
        int length = 0;
        for (; next is not (< 0 or '\r' or '\n'); next = _reader.Read())
        {
            if (next == 0 || length == _buffer.Length)
            {
                throw Refusal(
                    $"{(next == 0 ? "this is not text" : $"it is longer than {LongestLine} characters")}. " +
                    "Save the sheet as CSV.");
            }

            _buffer[length++] = (char)next;
        }

        _afterReturn = next == '\r';
        _characters += length;
        return Number > MostLines || _characters > MostCharacters
            ? throw Refusal("the file has over 5 million lines or 1 GB. Split it into several sweeps.")
            : Decode(new string(_buffer, 0, length));
    }

    public void Dispose() => _reader.Dispose();

    // Latin-1 keeps each byte as it is until its line is complete. UTF-16 with no mark shows by its zero bytes.
    private static Encoding EncodingWithoutMark(Stream stream)
    {
        if (!stream.CanSeek)
        {
            return Encoding.Latin1;
        }

        int first = stream.ReadByte();
        int second = stream.ReadByte();
        stream.Position = 0;
        return (first, second) switch
        {
            (0, > 0) => Encoding.BigEndianUnicode,
            ( > 0, 0) => Encoding.Unicode,
            _ => Encoding.Latin1,
        };
    }

    private string Decode(string line)
    {
        if (Ascii.IsValid(line) || _reader.CurrentEncoding.CodePage != Encoding.Latin1.CodePage)
        {
            return line;
        }

        byte[] bytes = Encoding.Latin1.GetBytes(line);
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        FirstLegacyLine ??= Number;
        return CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);
    }
}
