using Radio.Hosting.Events;
using Radio.Hosting.Recording;
using Radio.Hosting.Reporting;
using Radio.Theory;

namespace Radio.Hosting;

/// <summary>The surroundings of one station's process.</summary>
internal sealed record StationSetup(Station Station, StationRadio Radio)
{
    public string? ProfilePath { get; init; }

    public string? SendPath { get; init; }

    public string? OutFolder { get; init; }

    public string? RecordFolder { get; init; }

    /// <summary>The run's other output goes to the recording's disk, so it cannot succeed once that is full.</summary>
    public bool NeedsRecordingDisk { get; init; }

    public bool Json { get; init; }

    public bool Live { get; init; }

    public int? LivePort { get; init; }

    /// <summary>Under 'run', the handle of the pipe from the parent.</summary>
    public string? SupervisorPipe { get; init; }

    public ILaboratory? Laboratory { get; init; }

    /// <summary>The received bytes go to standard output, so nothing else may.</summary>
    public bool PayloadOnStandardOutput { get; init; }
}

/// <summary>
/// What the relaysdr tool adds to a station, from projects that a station's own program does not carry.
/// </summary>
internal interface ILaboratory
{
    IStationDisplay OpenLiveView(StationSetup setup);

    /// <summary>Refuses a folder in which the station's result would replace something else.</summary>
    void RequireRoom(string folder, Station station);

    /// <summary>Gives the result of a station that could not go on.</summary>
    void PublishFailure(
        StationSetup setup, RecordedStation options, StationReport? latest, Failure failure, TextWriter output);

    /// <summary>Prints the result, and writes it under --out.</summary>
    void Publish(StationSetup setup, RecordedStation options, StationOutcome outcome, TextWriter output);
}
