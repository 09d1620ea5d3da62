using System.Text;
using Radio.Devices;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Lab.Sweeps.Points;

/// <summary>Reads a CSV of points as a spreadsheet saves it.</summary>
internal static class PointsFile
{
    public const int LongestLabel = 500;
    public const int MostLinesAboveHeader = 100;

    /// <summary>
    /// Checks the whole file, and keeps its points in a temporary one: memory stays flat, and later edits cannot
    /// disturb the sweep.
    /// </summary>
    public static PointSet Load(string path, Action<string> warn)
    {
        using FileStream stream = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        FileStream spool = new(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.Delete,
            1 << 16, FileOptions.DeleteOnClose);
        try
        {
            // The open file outlives its name, so even a killed sweep leaves nothing behind.
            File.Delete(spool.Name);
            int count = 0;
            using BinaryWriter writer = new(spool, Encoding.UTF8, leaveOpen: true);
            foreach (SweepPoint point in Read(stream, path, warn))
            {
                count = count < PointSet.MostPoints ? count + 1 : throw PointSet.TooMany(path);
                Store(writer, point);
            }

            return count > 0
                ? new PointSet($"{count} from the file {Path.GetFileName(path)}", count, Replay(spool, count), spool)
                : throw new BadInputException(
                    $"{path} has a header but no points. Add a row of gains in dB for each point.");
        }
        catch
        {
            spool.Dispose();
            throw;
        }
    }

    public static IEnumerable<SweepPoint> Read(Stream stream, string name, Action<string> warn)
    {
        using SpreadsheetLines lines = new(stream, name);
        PointsHeader header = FindHeader(lines);
        if (header.IgnoredSettings() is [_, ..] ignored)
        {
            warn(
                $"{name}: a points file cannot set {string.Join(" or ", ignored)}. " +
                "The sweep's options hold for every row.");
        }

        while (lines.Next() is string line)
        {
            if (ReadRecord(lines, line, header) is SweepPoint point)
            {
                yield return point;
            }
        }

        if (lines.FirstLegacyLine is int legacy)
        {
            warn(
                $"{name}, line {legacy}: not UTF-8, so it was read as Windows-1252. " +
                "If labels look wrong, save the sheet as CSV UTF-8.");
        }
    }

    private static PointsHeader FindHeader(SpreadsheetLines lines)
    {
        // A title may mention a gain, so a faulty header is reported only when no good one follows.
        (int Gains, int Line, string Fault) nearest =
            (0, 1, "there is no header. Start the file with the line h1,h2,h3,h4.");
        while (lines.Number <= MostLinesAboveHeader && lines.Next() is string line)
        {
            var header = PointsHeader.From(line);
            if (header.Fault is not string fault)
            {
                return header;
            }

            if (header.GainsNamed > nearest.Gains)
            {
                nearest = (header.GainsNamed, lines.Number, fault);
            }
        }

        throw lines.Refusal(nearest.Fault, nearest.Line);
    }

    private static SweepPoint? ReadRecord(SpreadsheetLines lines, string record, PointsHeader header)
    {
        int firstLine = lines.Number;
        List<string>? fields;
        while ((fields = CsvFields.Split(record, header.Delimiter)) is null)
        {
            record += record.Length < SpreadsheetLines.LongestLine && lines.Next() is string more
                ? "\n" + more
                : throw lines.Refusal("a quote is opened and never closed. Close it, or remove it.", firstLine);
        }

        try
        {
            SweepPoint? point = header.ReadRow(fields);
            return point?.Label?.Length > LongestLabel
                ? throw new FormatException($"the label is over {LongestLabel} characters. Shorten it.")
                : point;
        }
        catch (FormatException error)
        {
            throw lines.Refusal(error.Message, firstLine);
        }
    }

    private static void Store(BinaryWriter writer, SweepPoint point)
    {
        Gains gains = point.Gains;
        double[] gainsDb =
            [gains.H1Db, gains.H2Db, gains.H3Db, gains.H4Db, gains.H5Db ?? double.NaN, gains.H6Db ?? double.NaN];
        foreach (double db in gainsDb)
        {
            writer.Write(db);
        }

        writer.Write(point.Label ?? "");
        writer.Write(point.Scheme?.Name ?? "");
        writer.Write(point.Weight ?? double.NaN);
        writer.Write(point.Seed.HasValue);
        writer.Write(point.Seed ?? 0);
    }

    private static IEnumerable<SweepPoint> Replay(FileStream spool, int count)
    {
        spool.Position = 0;
        using BinaryReader reader = new(spool, Encoding.UTF8, leaveOpen: true);
        double? Optional() => reader.ReadDouble() is double value and not double.NaN ? value : null;
        for (int i = 0; i < count; i++)
        {
            Gains gains = new(
                reader.ReadDouble(),
                reader.ReadDouble(),
                reader.ReadDouble(),
                reader.ReadDouble(),
                Optional(),
                Optional());
            string label = reader.ReadString();
            string scheme = reader.ReadString();
            double? weight = Optional();
            bool seeded = reader.ReadBoolean();
            long seed = reader.ReadInt64();
            yield return new SweepPoint(gains, label.Length > 0 ? label : null)
            {
                Scheme = scheme.Length > 0 ? SchemeChoice.Parse(scheme) : null,
                Weight = weight,
                Seed = seeded ? seed : null,
            };
        }
    }
}
