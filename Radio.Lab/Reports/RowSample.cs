using Radio.Lab.Results;
using Radio.Theory;

namespace Radio.Lab.Reports;

/// <summary>Keeps the rows whose gains hash lowest: a fair sample of bounded size, with all the schemes of a point together.</summary>
internal sealed class RowSample(int capacity)
{
    private readonly PriorityQueue<(long Order, ResultRow Row), (ulong Hash, long Order)> _highestFirst =
        new(Comparer<(ulong, long)>.Create((left, right) => right.CompareTo(left)));

    public long Offered { get; private set; }

    public void Add(ResultRow row, Gains gains)
    {
        long order = Offered++;
        _highestFirst.Enqueue((order, row), (PointHash.Of(0, gains), order));
        if (_highestFirst.Count > capacity)
        {
            _highestFirst.Dequeue();
        }
    }

    /// <summary>The kept rows in the order in which they came.</summary>
    public ResultRow[] Rows() => [.. _highestFirst.UnorderedItems.OrderBy(item => item.Element.Order).Select(item => item.Element.Row)];
}
