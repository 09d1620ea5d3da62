using Radio.Devices;
using Radio.Devices.FrontEnd;
using Radio.Devices.Profiles;
using Radio.Dsp.FrontEnd;
using Radio.Loopback.Transport;
using Radio.Theory;

namespace Radio.Loopback;

/// <summary>Gives a station its radio on a loopback medium.</summary>
internal static class LoopbackRadio
{
    /// <summary>Connects at a profile's sample rate, to its port unless another is given.</summary>
    public static IRadio Connect(
        Profile profile, Station station, int? port, Action<string> warn, CancellationToken cancellation) =>
        Connect(profile.Air.SampleRateHz, station, port ?? profile.Loopback.Port, warn, cancellation);

    /// <summary>Connects to a <see cref="MediumServer"/>, waiting up to a minute for it to appear.</summary>
    public static IRadio Connect(
        double sampleRateHz, Station station, int port, Action<string> warn, CancellationToken cancellation)
    {
        var dialler = new Dialler(port, warn);
        (IRadio antenna, ConverterSettings? converter) = dialler.Connect(station, sampleRateHz, cancellation);
        return Finish(antenna, converter, warn);
    }

    /// <summary>Adds the parts of a board that work at the station's end of the stream.</summary>
    internal static IRadio Finish(IRadio antenna, ConverterSettings? converter, Action<string> warn) =>
        HalfDuplexRadio.WhereNeeded(antenna.Info, bursts => Convert(antenna, converter, bursts, warn));

    private static IRadio Convert(IRadio antenna, ConverterSettings? converter, OwnBursts? bursts, Action<string> warn)
    {
        if (converter is not { } settings)
        {
            return antenna;
        }

        var board = new ConverterRadio(antenna, settings);
        return new FrontEndRadio(board, board, settings.AutomaticGain, warn) { OwnBursts = bursts };
    }
}
