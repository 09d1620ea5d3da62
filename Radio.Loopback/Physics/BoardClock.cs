namespace Radio.Loopback.Physics;

/// <summary>A converter's clock. Its ticks are counted from air time zero.</summary>
internal sealed class BoardClock(double ppm, Oscillator oscillator)
{
    /// <summary>Its steady rate, in ticks to a sample of air time.</summary>
    public double TicksPerSample { get; } = 1 + (ppm * 1e-6);

    public Oscillator Oscillator => oscillator;

    public long TicksAt(long airSample) => (long)((airSample * TicksPerSample) + oscillator.AheadSamples(airSample));

    /// <summary>The air time of a tick in or near the coming block.</summary>
    public double AirSampleOf(long tick)
    {
        double steady = tick / TicksPerSample;
        return steady - (oscillator.AheadSamples(steady) / TicksPerSample);
    }
}
