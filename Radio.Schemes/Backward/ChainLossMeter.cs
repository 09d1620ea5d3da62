using Radio.Link.Control;
using Radio.Theory;

namespace Radio.Schemes.Backward;

/// <summary>
/// How often a node fails to decode a frame that was free of the direct signal. Under backward decoding each such
/// failure takes the rest of its chain along, so a few in a hundred make long groups worse than none.
/// </summary>
internal sealed class ChainLossMeter
{
    // Failures are forgotten over this time, also while no groups are used, so that groups are tried again.
    private const double MemorySeconds = 20;

    // One failure is bad luck, and the first frames are too few to judge by.
    private const double ForgivenFailures = 1, AssumedCleanFrames = 40;

    // A frame whose blocks fail at all loses about this share of them.
    private const double TypicalFailedShare = 0.4;

    private PerNode<(double Frames, double Failures)> _counts = new(default, default);

    /// <summary>At whichever node is worse off.</summary>
    public double Loss => Math.Max(LossOf(_counts.A), LossOf(_counts.B));

    public void Add(Station node, LossReport added)
    {
        double failures =
            Math.Min(added.Frames, added.BroadcastFailures + (added.EndToEndFailures / TypicalFailedShare));
        _counts[node] = (_counts[node].Frames + added.Frames, _counts[node].Failures + failures);
    }

    public void Age(double seconds)
    {
        double kept = 1 - Math.Min(1, seconds / MemorySeconds);
        foreach (Station node in Stations.Nodes)
        {
            _counts[node] = (kept * _counts[node].Frames, kept * _counts[node].Failures);
        }
    }

    private static double LossOf((double Frames, double Failures) count) =>
        Math.Max(0, count.Failures - ForgivenFailures) / (count.Frames + AssumedCleanFrames);
}
