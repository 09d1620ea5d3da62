using Radio.Devices;
using Radio.Dsp;

namespace Radio.Loopback.Streams;

/// <summary>The radio of a station in the medium's own process, up to its receive gain.</summary>
internal sealed class PortRadio(Port port) : IRadio
{
    public RadioInfo Info => port.Info;

    public RadioCounters Counters => port.Receive.Counters;

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        port.Start();
        return port.Receive.Read(destination, cancellation);
    }

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        // The samples go in before the clock starts, unless they are too many to fit.
        if (firstSample + samples.Length > port.Transmit.Capacity)
        {
            port.Start();
        }

        port.Transmit.Write(samples, firstSample, cancellation);
        port.Start();
    }

    public void RestartTransmission() => port.Transmit.StartBurst();

    public void Dispose() => port.Leave($"The loopback radio of {port.Station.Title()} has been closed.");
}
