using Radio.Dsp;

namespace Radio.Devices;

/// <summary>A radio that hands every call on to another, for a subclass to change a few.</summary>
internal abstract class RadioWrapper(IRadio inner) : IRadio
{
    public virtual RadioInfo Info => inner.Info;

    public virtual RadioCounters Counters => inner.Counters;

    public RateErrors RateErrors => inner.RateErrors;

    public virtual ReceiveLevel? ReceiveLevel => inner.ReceiveLevel;

    public ITransmitGain? TransmitGain => inner.TransmitGain;

    public virtual RadioRead Read(Span<Complex32> destination, CancellationToken cancellation) =>
        inner.Read(destination, cancellation);

    public virtual void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation) =>
        inner.Write(samples, firstSample, cancellation);

    public void RestartTransmission() => inner.RestartTransmission();

    public void Dispose() => inner.Dispose();
}
