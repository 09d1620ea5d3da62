using Radio.Link.Control;

namespace Radio.Link.Delivery;

/// <summary>The runs of slots of which a receiver got nothing, each until a few headers have named it.</summary>
internal sealed class LostSlotLog
{
    // A lost header should not lose the notice. One that is lost all the same is made good by the holes.
    private const int Repeats = 3;
    private const int MostRuns = 3;

    private readonly List<(long First, long Last, int TimesToSend)> _runs = [];

    public void Clear() => _runs.Clear();

    public void Add(long first, long last)
    {
        if (first > last)
        {
            return;
        }

        if (_runs is [.., var newest] && newest.Last == first - 1)
        {
            _runs[^1] = (newest.First, last, Repeats);
            return;
        }

        if (_runs.Count == MostRuns)
        {
            _runs.RemoveAt(0);
        }

        _runs.Add((first, last, Repeats));
    }

    /// <summary>The runs for the next header, newest first.</summary>
    public LostSlots[] Next(long heardSlot)
    {
        if (_runs.Count == 0)
        {
            return [];
        }

        LostSlots[] named = new LostSlots[_runs.Count];
        for (int index = 0; index < _runs.Count; index++)
        {
            (long first, long last, int timesToSend) = _runs[index];
            named[^(index + 1)] = new((int)(heardSlot - last), (int)Math.Min(last - first + 1, ushort.MaxValue));
            _runs[index] = (first, last, timesToSend - 1);
        }

        _runs.RemoveAll(run => run.TimesToSend == 0);
        return named;
    }
}
