namespace Radio.Loopback.Physics;

/// <summary>
/// What a stream of random numbers is for. Each has its own, so that one setting never disturbs another.
/// </summary>
internal enum Draw
{
    Noise,
    StartTime,
    Path,
    Transmitter,
    Receiver,
    Converter,
    Faults,
    Oscillator,
    Interferer,
}

/// <summary>SplitMix64. Unlike <see cref="Random"/>, it is certain to give the same numbers on every runtime.</summary>
internal sealed class SeededRandom(long seed, Draw purpose, int index = 0)
{
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    private ulong _state = Mix(Mix((ulong)seed + GoldenRatio) + ((ulong)purpose << 32) + (ulong)index);

    public ulong NextBits() => Mix(_state += GoldenRatio);

    /// <summary>Uniform in [0, 1).</summary>
    public double NextUniform() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    public double NextRadians() => Math.Tau * NextUniform();

    /// <summary>Exponential, with a mean of 1.</summary>
    public double NextExponential() => -Math.Log(1 - NextUniform());

    /// <summary>Normal, with a variance of 1, by the Box-Muller transform.</summary>
    public double NextNormal() => Math.Sqrt(2 * NextExponential()) * Math.Cos(NextRadians());

    /// <summary>Uniform in [0, <paramref name="limit"/>).</summary>
    public int NextBelow(int limit) => (int)(limit * NextUniform());

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
