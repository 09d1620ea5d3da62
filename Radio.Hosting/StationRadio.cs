using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Devices.Soapy;
using Radio.Loopback;
using Radio.Theory;

namespace Radio.Hosting;

/// <summary>
/// The way to a station's radio. Of a loopback profile it keeps the air settings and the port, and nothing about the
/// channel.
/// </summary>
/// <param name="SampleRateHz">The nominal rate.</param>
/// <param name="Open">Opens the radio, given somewhere to send warnings.</param>
internal sealed record StationRadio(double SampleRateHz, Func<Action<string>, CancellationToken, IRadio> Open)
{
    public double? TransmitHz { get; init; }

    public double? ReceiveHz { get; init; }

    public static StationRadio OnMedium(Station station, int port, double sampleRateHz) =>
        new(
            sampleRateHz,
            (warn, cancellation) => LoopbackRadio.Connect(sampleRateHz, station, port, warn, cancellation));

    public static StationRadio FromProfile(Station station, string path, double? sampleRateHz, Duplex? duplex = null)
    {
        Profile profile = Profile.Load(path).WithSampleRate(sampleRateHz).WithDuplex(duplex);
        StationRadio radio = profile.UsesBoards
            ? new StationRadio(profile.Air.SampleRateHz, (warn, _) => BoardRadio.Open(profile, station, warn))
            : OnMedium(station, profile.Loopback.Port, profile.Air.SampleRateHz);
        return radio with { TransmitHz = profile.Air.TransmitHz(station), ReceiveHz = profile.Air.ReceiveHz(station) };
    }
}
