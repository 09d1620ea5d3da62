using Radio.Devices.Profiles;
using Radio.Loopback.Physics;
using Radio.Theory;

namespace Radio.Loopback;

/// <summary>The profile's faults, and random ones as a Poisson process drawn from the seed.</summary>
internal sealed class FaultSchedule
{
    private const double LongestRandomFaultSamples = 30_000;

    // Faults that are due at the same time strike in the profile's order.
    private readonly PriorityQueue<LoopbackFault, (double AtSeconds, int Order)> _planned;
    private readonly IReadOnlyList<LoopbackFaultKind> _randomKinds;
    private readonly SeededRandom _random;
    private readonly double _meanGapSeconds;
    private LoopbackFault _nextRandom;

    public FaultSchedule(LoopbackBench bench, long seed)
    {
        _planned = new(bench.Faults.Select((fault, order) => (fault, (fault.AtSeconds, order))));
        _randomKinds = bench.RandomFaultKinds;
        _random = new SeededRandom(seed, Draw.Faults);
        _meanGapSeconds = 60 / bench.RandomFaultsPerMinute;
        _nextRandom = DrawAfter(0);
    }

    /// <summary>Takes the next fault that is due by an air time, if there is one.</summary>
    public bool TryTake(double seconds, out LoopbackFault fault)
    {
        if (_planned.TryPeek(out fault, out (double, int Order) place) && fault.AtSeconds <= seconds)
        {
            _planned.Dequeue();
            if (fault.AtSeconds + fault.EverySeconds is { } again && !(again > fault.UntilSeconds))
            {
                _planned.Enqueue(fault with { AtSeconds = again }, (again, place.Order));
            }

            return true;
        }

        fault = _nextRandom;
        if (fault.AtSeconds <= seconds)
        {
            _nextRandom = DrawAfter(fault.AtSeconds);
            return true;
        }

        return false;
    }

    // Lengths are uniform in their logarithm: a slip of three samples tests other code than one of a frame.
    private LoopbackFault DrawAfter(double seconds) => new(
        (Station)_random.NextBelow(3),
        _randomKinds[_random.NextBelow(_randomKinds.Count)],
        seconds + (_meanGapSeconds * _random.NextExponential()),
        (int)Math.Pow(LongestRandomFaultSamples, _random.NextUniform()));
}
