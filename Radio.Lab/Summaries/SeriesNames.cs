using Radio.Theory;

namespace Radio.Lab.Summaries;

/// <summary>Names a report's series, with as much about the bench as it takes to tell them apart.</summary>
internal sealed class SeriesNames
{
    private readonly OrderedDictionary<BenchKey, string?> _profiles = [];

    public int Benches => _profiles.Count;

    public void Add(BenchKey bench, string? profilePath) => _profiles.TryAdd(bench, profilePath);

    public int IndexOf(BenchKey bench) => _profiles.IndexOf(bench);

    public string Of(Series series)
    {
        string weighted = series.Weighted ? " with a weight" : "";
        string plan = series.FixedPlan is Gains gains ? $", plan for {gains} dB" : "";
        string bench = Benches > 1 ? $" on {Of(series.Bench)}" : "";
        return series.Method + weighted + plan + bench;
    }

    public string Of(BenchKey bench)
    {
        Func<BenchKey, string>[] plainestFirst =
        [
            FileName,
            key => $"{FileName(key)} at {key.SampleRate / 1e6:0.###} MS/s",
            key => _profiles[key] ?? FileName(key),
        ];
        bool IsUnique(Func<BenchKey, string> name) => _profiles.Keys.Count(other => name(other) == name(bench)) == 1;
        return Array.Find(plainestFirst, IsUnique)?.Invoke(bench) ?? $"{FileName(bench)} ({IndexOf(bench) + 1})";
    }

    private string FileName(BenchKey bench) => Path.GetFileNameWithoutExtension(_profiles[bench]) ?? "ideal loopback";
}
