using Radio.Devices.Profiles;
using Radio.Loopback.Physics;
using Radio.Theory;

namespace Radio.Loopback;

/// <summary>The profile's faults, and random ones as a Poisson process drawn from the seed.</summary>
internal sealed class FaultSchedule
{
    private const double LongestRandomFaultSamples = 30_000;

    private static readonly LoopbackFaultKind[] RandomKinds =
        [LoopbackFaultKind.Overflow, LoopbackFaultKind.Slip, LoopbackFaultKind.Underflow, LoopbackFaultKind.LateBurst];

    private readonly Queue<LoopbackFault> _planned;
    private readonly SeededRandom _random;
    private readonly double _meanGapSeconds;
    private LoopbackFault _nextRandom;

    public FaultSchedule(LoopbackBench bench, long seed)
    {
        _planned = new(bench.Faults.OrderBy(fault => fault.AtSeconds));
        _random = new SeededRandom(seed, Draw.Faults);
        _meanGapSeconds = 60 / bench.RandomFaultsPerMinute;
        _nextRandom = DrawAfter(0);
    }

    /// <summary>Takes the next fault that is due by an air time, if there is one.</summary>
    public bool TryTake(double seconds, out LoopbackFault fault)
    {
        if (_planned.TryPeek(out fault) && fault.AtSeconds <= seconds)
        {
            _planned.Dequeue();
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
        RandomKinds[_random.NextBelow(RandomKinds.Length)],
        seconds - (_meanGapSeconds * Math.Log(1 - _random.NextUniform())),
        (int)Math.Pow(LongestRandomFaultSamples, _random.NextUniform()));
}
