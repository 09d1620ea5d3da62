using Radio.Lab.Results;
using Radio.Theory;

namespace Radio.Lab.Summaries;

/// <summary>Gathers rows into their points' summaries in bounded memory, and hands each on when it is closed.</summary>
internal sealed class PointCollector(Action<PointSummary> closed)
{
    /// <summary>
    /// A sweep's repeats lie side by side. Those of separate sweeps meet if no more points than this lie between.
    /// </summary>
    private const int MostOpenPoints = 10_000;

    private readonly Dictionary<PointKey, PointSummary> _open = [];
    private readonly Queue<PointKey> _oldestFirst = new();

    public void Add(ResultRow row, Series series)
    {
        if (row.Result.Point is not Gains gains)
        {
            return;
        }

        PointKey key = new(gains, series, row.Result.Settings.Weight);
        if (!_open.TryGetValue(key, out PointSummary? summary))
        {
            CloseAllBut(MostOpenPoints - 1);
            _open[key] = summary = new PointSummary(key, row);
            _oldestFirst.Enqueue(key);
        }

        summary.Add(row.Result);
    }

    public void CloseAll() => CloseAllBut(0);

    private void CloseAllBut(int newest)
    {
        while (_oldestFirst.Count > newest && _open.Remove(_oldestFirst.Dequeue(), out PointSummary? summary))
        {
            closed(summary);
        }
    }
}
