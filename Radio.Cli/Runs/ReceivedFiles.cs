using Radio.Hosting.Files;
using Radio.Theory;

namespace Radio.Cli.Runs;

/// <summary>
/// Keeps the nodes' files in a hidden folder until the whole run has succeeded, so that a failed one replaces nothing.
/// </summary>
internal sealed class ReceivedFiles(RunPlan plan) : IDisposable
{
    private readonly Dictionary<string, string> _finalPaths = [];
    private string? _folder;

    /// <summary>Where a station is to write what it receives, if anywhere.</summary>
    public string? PathFor(Station station)
    {
        string? path = station == Station.Relay ? null : plan.ReceivedBy(station);
        if (path is null || Paths.KindOf(path) == FileKind.Stream)
        {
            return path;
        }

        _folder ??= Directory.CreateDirectory(Staging.NewPathIn(plan.OutFolder!)).FullName;
        string staged = Path.Combine(_folder, $"{Path.GetFileName(path)}.whole");
        _finalPaths.Add(staged, path);
        return staged;
    }

    public void Commit()
    {
        foreach ((string staged, string final) in _finalPaths)
        {
            Staging.Commit(staged, final);
        }
    }

    public void Dispose()
    {
        if (_folder is not null)
        {
            Staging.Discard(_folder);
        }
    }
}
