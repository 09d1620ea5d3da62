namespace Radio.Devices.Soapy.Streaming;

/// <summary>Ties the numbers of received samples to a board's clock.</summary>
internal sealed record TimeBase(long Sample, long TimeNs, double SampleRateHz)
{
    public long SampleAt(long timeNs) => Sample + (long)Math.Round((timeNs - TimeNs) * (SampleRateHz / 1e9));

    public long TimeOf(long sample) => TimeNs + (long)Math.Round((sample - Sample) * (1e9 / SampleRateHz));
}

/// <summary>The moment at which a sample is to leave.</summary>
internal readonly record struct Departure(TimeBase Clock, long Sample)
{
    public long TimeNs => Clock.TimeOf(Sample);

    public Departure After(int samples) => this with { Sample = Sample + samples };
}
