using System.Diagnostics;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>
/// Tells which sample is on the air. The receiver's count lags by whatever waits in the driver, and the board's own
/// clock costs a USB round trip, so that is read only when the wall clock says that a sample may have passed.
/// </summary>
internal sealed class AirClock(TransmitPort port, BoardReceiver receiver)
{
    private long _readSample;
    private long _readTimestamp;

    public long Now(TimeBase clock)
    {
        _readTimestamp = Stopwatch.GetTimestamp();
        _readSample = Math.Max(receiver.NextSample, port.NowNs is { } timeNs ? clock.SampleAt(timeNs) : 0);
        return _readSample;
    }

    public bool HasPassed(Departure departure)
    {
        double elapsedSamples = Stopwatch.GetElapsedTime(_readTimestamp).TotalSeconds * departure.Clock.SampleRateHz;
        bool possible = Math.Max(receiver.NextSample, _readSample + elapsedSamples) > departure.Sample;
        return possible && Now(departure.Clock) > departure.Sample;
    }
}
