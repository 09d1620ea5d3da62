using Radio.Dsp;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>Decides when a station's samples leave.</summary>
internal interface ITransmitSchedule
{
    /// <summary>A poll of the status costs some drivers two USB round trips, so it is made only this often.</summary>
    const double PollSeconds = 0.02;

    /// <summary>How far ahead of the air it keeps the board's queue.</summary>
    long QueuedSamples { get; }

    void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation);

    /// <inheritdoc cref="IRadio.RestartTransmission"/>
    void Restart();
}
