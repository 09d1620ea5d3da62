using Radio.Devices;
using Radio.Loopback.Transport;

namespace Radio.Loopback;

/// <summary>Gives a station its radio on a loopback medium.</summary>
internal static class LoopbackRadio
{
    /// <summary>Connects to a <see cref="MediumServer"/>, waiting up to a minute for it to appear.</summary>
    public static IRadio Connect(double sampleRateHz, Station station, int port, Action<string> warn, CancellationToken cancellation)
    {
        (IRadio antenna, ConverterSettings? converter) = new Dialler(port, warn).Connect(station, sampleRateHz, cancellation);
        return Finish(antenna, converter);
    }

    /// <summary>Adds the parts of a board that work at the station's end of the stream.</summary>
    internal static IRadio Finish(IRadio antenna, ConverterSettings? converter) =>
        converter is { } settings ? new ConverterRadio(antenna, settings) : antenna;
}
