using Radio.Devices;
using Radio.Dsp.Ofdm;
using Radio.Lab.Results;

namespace Radio.Lab.Sweeps;

/// <summary>Sweeps, shards and single runs on disk, read as one list of rows: sweeps in the order given, then runs.</summary>
internal sealed class SavedResults : IDisposable
{
    private readonly List<SavedSweep> _sweeps = [];
    private readonly List<string> _runs = [];

    /// <summary>Each path is a sweep's or a run's folder, a result's file, or a folder of such folders.</summary>
    public SavedResults(IEnumerable<string> paths)
    {
        try
        {
            foreach (string path in paths.SelectMany(Expand).DistinctBy(path => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))))
            {
                Add(path);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public long Count => _runs.Count + _sweeps.Sum(sweep => (long)sweep.Count);

    /// <summary>Rows that belong to these sweeps and are in none of the folders.</summary>
    public long MissingRows => _sweeps.Sum(sweep => (long)sweep.Manifest.Rows - sweep.Count);

    public IEnumerable<string> Notes() => _sweeps.Select(sweep => sweep.Manifest.Describe() + (sweep.Count < sweep.Manifest.Rows
        ? $" This report has only {sweep.Count} of the sweep's {sweep.Manifest.Rows} rows; the rest are in other shards or unfinished."
        : ""));

    public IEnumerable<ResultRow> Rows(CancellationToken cancellation)
    {
        IEnumerable<ResultRow> singles = _runs.Select((path, index) => new ResultRow(index, LabelOf(path), ResultFile.Read(path)));
        foreach (ResultRow row in _sweeps.SelectMany(sweep => sweep.Rows()).Concat(singles))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return row;
        }
    }

    public void Dispose() => _sweeps.ForEach(sweep => sweep.Dispose());

    private static bool HoldsResults(string folder) => SweepManifest.IsIn(folder) || File.Exists(Path.Combine(folder, ResultFile.Name));

    private static string LabelOf(string path) => Directory.Exists(path) ? new DirectoryInfo(path).Name : path;

    private static string[] Expand(string path)
    {
        if (!Path.Exists(path))
        {
            throw new BadInputException($"'{path}' does not exist. Name the --out folder of a sweep or a run.");
        }

        string[] found = File.Exists(path) || HoldsResults(path) ? [path] : [.. Directory.GetDirectories(path).Where(HoldsResults).Order(StringComparer.Ordinal)];
        return found.Length > 0
            ? found
            : throw new BadInputException($"'{path}' holds no {SweepManifest.Name} or {ResultFile.Name}. Name the --out folder of a sweep or a run.");
    }

    private void Add(string path)
    {
        if (!SweepManifest.IsIn(path))
        {
            // A bad file is refused now, before anything has been written.
            _ = ResultFile.Read(path);
            _runs.Add(path);
            return;
        }

        var manifest = SweepManifest.Read(path);
        SavedSweep? sweep = _sweeps.Find(known => known.Manifest.Identity() == manifest.Identity());
        if (sweep is null)
        {
            _sweeps.Add(sweep = new SavedSweep(manifest));
        }

        sweep.AddFolder(path);
    }
}
