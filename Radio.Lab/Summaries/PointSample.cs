using Radio.Lab.Results;

namespace Radio.Lab.Summaries;

/// <summary>
/// Keeps the points whose gains hash lowest: a fair sample of bounded size, with a point's schemes together.
/// </summary>
internal sealed class PointSample(int capacity)
{
    private readonly PriorityQueue<(long Order, PointSummary Point), (ulong Hash, long Order)> _highestFirst =
        new(Comparer<(ulong, long)>.Create((left, right) => right.CompareTo(left)));

    public long Offered { get; private set; }

    public void Add(PointSummary point)
    {
        long order = Offered++;
        _highestFirst.Enqueue((order, point), (PointHash.Of(0, point.Gains), order));
        if (_highestFirst.Count > capacity)
        {
            _highestFirst.Dequeue();
        }
    }

    /// <summary>The kept points in the order in which they came.</summary>
    public PointSummary[] Points() =>
        [.. from item in _highestFirst.UnorderedItems orderby item.Element.Order select item.Element.Point];
}
