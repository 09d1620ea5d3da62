using System.Text.Json;
using Radio.Lab.Results;

namespace Radio.Lab.Sweeps;

/// <summary>Reads rows.jsonl, which holds a sweep's rows in the order in which they were finished.</summary>
internal sealed class Journal(string directory) : IDisposable
{
    public const string Name = "rows.jsonl";
    public const int LongestLine = 1 << 16;

    private readonly FileStream _file = new(
        Path.Combine(directory, Name), FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);

    public static byte[] Line(ResultRow row) =>
        [.. JsonSerializer.SerializeToUtf8Bytes(row, SweepJson.Default.ResultRow), (byte)'\n'];

    /// <summary>
    /// Every line that is a whole row. A torn or damaged one is passed over, so its row counts as not yet measured.
    /// </summary>
    public IEnumerable<(ResultRow Row, long Offset, int Length)> Scan()
    {
        byte[] buffer = new byte[LongestLine];
        long offset = 0;
        int filled;
        while ((filled = RandomAccess.Read(_file.SafeFileHandle, buffer, offset)) > 0)
        {
            int start = 0;
            for (int end; (end = Array.IndexOf(buffer, (byte)'\n', start, filled - start)) >= 0; start = end + 1)
            {
                if (Parse(buffer.AsSpan(start..end)) is ResultRow row)
                {
                    yield return (row, offset + start, end - start);
                }
            }

            offset += start > 0 ? start : filled;
        }
    }

    public ResultRow ReadAt(long offset, int length)
    {
        byte[] line = new byte[length];
        RandomAccess.Read(_file.SafeFileHandle, line, offset);
        return Parse(line) ?? throw new IOException($"{_file.Name} changed while it was being read");
    }

    public void Dispose() => _file.Dispose();

    private static ResultRow? Parse(ReadOnlySpan<byte> line)
    {
        try
        {
            ResultRow? parsed = JsonSerializer.Deserialize(line, SweepJson.Default.ResultRow);
            return parsed is { Result: not null } row ? row : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
