using Radio.Devices;
using Radio.Hosting.Events;
using Radio.Hosting.Recording;

namespace Radio.Hosting;

/// <summary>What a host lends to the station that it runs.</summary>
internal sealed class StationSession(
    StationSetup setup, RecordedStation options, StationMonitor monitor, CancellationToken stop)
{
    public StationMonitor Monitor => monitor;

    /// <summary>Cancelled by a signal, or when the parent stops or dies.</summary>
    public CancellationToken Stop => stop;

    /// <summary>
    /// Under 'run', three stations and a medium already fill a few cores, and more threads would only get in their way.
    /// </summary>
    public static bool HasCoresToSpare => Environment.ProcessorCount > 3;

    public bool ParallelDecoding => setup.SupervisorPipe is null || HasCoresToSpare;

    /// <summary>Known once the radio has been opened.</summary>
    public RadioInfo? RadioInfo { get; private set; }

    /// <summary>
    /// Opens the radio, records it if asked to, and closes it as soon as the station ends, however it ends.
    /// </summary>
    public T OnTheAir<T>(Func<IRadio, StationRecorder?, T> station)
    {
        RecordedStation recorded = options with
        {
            TransmitHz = setup.Radio.TransmitHz,
            ReceiveHz = setup.Radio.ReceiveHz,
        };
        using StationRecorder? recorder = setup.RecordFolder is { } folder
            ? new StationRecorder(folder, recorded, monitor.OnMessage) { FullDiskEndsRun = setup.NeedsRecordingDisk }
            : null;
        monitor.Recorder = recorder;
        using IRadio radio = setup.Radio.Open(monitor.OnMessage, stop);
        RadioInfo = radio.Info;
        return station(recorder?.Wrap(radio) ?? radio, recorder);
    }
}
