using Radio.Theory;

namespace Radio.Devices.SigMF;

/// <summary>The names and limits that the reader and the writer share.</summary>
internal static class SigMFNames
{
    public const string MetaEnding = ".sigmf-meta";
    public const string DataEnding = ".sigmf-data";
    public const int MostMetaBytes = 64 << 20;

    /// <summary>Our extension. A reader takes any version with the same first number.</summary>
    public const string Extension = "relaysdr";

    public const int ExtensionMajorVersion = 1;

    /// <summary>Null until the recording has been closed in good order.</summary>
    public const string SampleCount = "relaysdr:sample_count";

    public const string Gap = "relaysdr:gap";
    public const string UnknownGap = "unknown";
    public const string UnrecordedGap = "unrecorded";
    public const string Frame = "relaysdr:frame";
    public const string Station = "relaysdr:station";
}
