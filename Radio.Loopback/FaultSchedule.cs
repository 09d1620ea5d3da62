using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Loopback.Physics;

namespace Radio.Loopback;

/// <summary>The profile's faults, and random ones as a Poisson process drawn from the seed.</summary>
internal sealed class FaultSchedule
{
    private const double LongestRandomFaultSamples = 30_000;

    private static readonly LoopbackFaultKind[] RandomKinds =
        [LoopbackFaultKind.Overflow, LoopbackFaultKind.Slip, LoopbackFaultKind.Underflow, LoopbackFaultKind.LateBurst];

    private readonly Queue<LoopbackFault> planned;
    private readonly SeededRandom random;
    private readonly double meanGapSeconds;
    private LoopbackFault nextRandom;

    public FaultSchedule(LoopbackBench bench, long seed)
    {
        planned = new(bench.Faults.OrderBy(fault => fault.AtSeconds));
        random = new SeededRandom(seed, Draw.Faults);
        meanGapSeconds = 60 / bench.RandomFaultsPerMinute;
        nextRandom = DrawAfter(0);
    }

    /// <summary>Takes the next fault that is due by an air time, if there is one.</summary>
    public bool TryTake(double seconds, out LoopbackFault fault)
    {
        if (planned.TryPeek(out fault) && fault.AtSeconds <= seconds)
        {
            planned.Dequeue();
            return true;
        }

        fault = nextRandom;
        if (fault.AtSeconds <= seconds)
        {
            nextRandom = DrawAfter(fault.AtSeconds);
            return true;
        }

        return false;
    }

    // Lengths are uniform in their logarithm: a slip of three samples tests other code than one of a frame.
    private LoopbackFault DrawAfter(double seconds) => new(
        (Station)random.NextBelow(3),
        RandomKinds[random.NextBelow(RandomKinds.Length)],
        seconds - (meanGapSeconds * Math.Log(1 - random.NextUniform())),
        (int)Math.Pow(LongestRandomFaultSamples, random.NextUniform()));
}
