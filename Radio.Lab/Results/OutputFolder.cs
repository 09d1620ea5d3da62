using Radio.Devices;
using Radio.Hosting.Files;
using Radio.Lab.Reports;
using Radio.Lab.Sweeps;

namespace Radio.Lab.Results;

/// <summary>Guards a folder given to --out: a command may replace its own earlier output, and nothing else.</summary>
internal static class OutputFolder
{
    private const string Option = "--out";

    /// <summary>For a command that writes result.json, and perhaps other files beside it.</summary>
    public static void RequireRoomForResult(string folder, string author, params IEnumerable<string> otherFiles)
    {
        FileChecks.RequireWritableFolder(folder, Option);
        RequireNoSweep(folder);
        string result = Path.Combine(folder, ResultFile.Name);
        if (!Path.Exists(result))
        {
            RequireNone(folder, otherFiles);
        }
        else if (ResultAuthor.OfFile(result) is var found && found != author && !MayShare(found, author))
        {
            throw found is null ? Foreign(folder, ResultFile.Name) : Taken(folder, $"the result of '{found}'");
        }
    }

    /// <summary>For 'run', which writes a result and a report of it.</summary>
    public static void RequireRoomForRun(string folder)
    {
        RequireRoomForResult(folder, ResultAuthor.Run, Report.FileNames);
        RequireOwnReport(folder);
    }

    /// <summary>
    /// For 'report'. It may write among the rows that it reads, since its files then hold those rows too.
    /// </summary>
    public static void RequireRoomForReport(string folder, IEnumerable<string> sources)
    {
        FileChecks.RequireWritableFolder(folder, Option);
        string result = Path.Combine(folder, ResultFile.Name);
        string own = SweepManifest.IsIn(folder) ? Path.TrimEndingDirectorySeparator(folder) : result;
        if (!sources.Any(source => Paths.AreSame(Path.TrimEndingDirectorySeparator(source), own)))
        {
            RequireNoSweep(folder);
            if (Path.Exists(result) && Path.Exists(Path.Combine(folder, Report.Name)))
            {
                throw Taken(folder, "the report of another run");
            }
        }

        RequireOwnReport(folder);
    }

    /// <summary>For a sweep that starts afresh.</summary>
    public static void RequireRoomForSweep(string folder)
    {
        RequireNone(folder, [Journal.Name, ResultFile.Name, .. Report.FileNames]);
        RequireOwnReport(folder);
    }

    // Three stations on one computer may be given one folder. See ResultFile.WriteAsStation.
    private static bool MayShare(string? found, string author) =>
        ResultAuthor.IsStation(found) && ResultAuthor.IsStation(author);

    private static void RequireNoSweep(string folder)
    {
        if (SweepManifest.IsIn(folder))
        {
            throw Taken(folder, "a sweep");
        }
    }

    private static void RequireNone(string folder, IEnumerable<string> names)
    {
        if (names.FirstOrDefault(name => Path.Exists(Path.Combine(folder, name))) is string found)
        {
            throw Foreign(folder, found);
        }
    }

    private static void RequireOwnReport(string folder)
    {
        if (Report.ForeignFileIn(folder) is string found)
        {
            throw Foreign(folder, found);
        }
    }

    private static BadInputException Foreign(string folder, string name) =>
        Taken(folder, $"a {name} that this command did not write");

    private static BadInputException Taken(string folder, string content) =>
        new($"{Option}: '{folder}' holds {content}, which would be lost. Choose another folder.");
}
