using Radio.Dsp;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>Decides when a station's samples leave.</summary>
internal interface ITransmitSchedule
{
    void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation);

    /// <inheritdoc cref="IRadio.RestartTransmission"/>
    void Restart();
}
