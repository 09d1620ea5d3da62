using Radio.Devices.SigMF;
using Radio.Theory;

namespace Radio.Hosting.Recording;

/// <summary>One station's files. The two streams are named without their SigMF endings.</summary>
internal sealed class RecordingPaths(string stem)
{
    private const string ReceivedMark = "-rx";

    public RecordingPaths(string directory, Station role)
        : this(Path.Combine(directory, NameOf(role)))
    {
    }

    public string Received => stem + ReceivedMark;

    public string Sent => stem + "-tx";

    public string Journal => stem + ".journal";

    public static string NameOf(Station role) => role.ToString().ToLowerInvariant();

    /// <summary>The files that belong with a receive stream's data file, or null if it is not named as one.</summary>
    public static RecordingPaths? Beside(string dataPath)
    {
        const string ending = ReceivedMark + SigMFNames.DataEnding;
        return dataPath.EndsWith(ending, StringComparison.Ordinal) ? new(dataPath[..^ending.Length]) : null;
    }
}
