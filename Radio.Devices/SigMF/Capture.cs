namespace Radio.Devices.SigMF;

/// <summary>What lies between a capture and the one before it, beyond what their indices show.</summary>
internal enum GapKind
{
    /// <summary>Nothing, or just the samples that the indices skip.</summary>
    Counted,

    /// <summary>The radio lost samples and could not say how many.</summary>
    Unknown,

    /// <summary>The station had the skipped samples, but the disk was too slow for them.</summary>
    Unrecorded,
}

/// <summary>The start of an unbroken run of samples.</summary>
/// <param name="FileIndex">Its place in the data file: core:sample_start.</param>
/// <param name="StreamIndex">Its place in the radio's stream: core:global_index.</param>
/// <param name="Gap">What came before it.</param>
internal readonly record struct Capture(long FileIndex, long StreamIndex, GapKind Gap = GapKind.Counted);
