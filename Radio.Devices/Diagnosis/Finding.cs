namespace Radio.Devices.Diagnosis;

internal enum Verdict
{
    Ok,

    /// <summary>Worth knowing, but a run can go ahead.</summary>
    Note,
    Problem,
}

/// <summary>One line of the doctor's report.</summary>
/// <param name="Section">What was examined, such as "library" or "station a".</param>
/// <param name="Verdict">How it stands.</param>
/// <param name="Message">What was found and, for a problem, the cure.</param>
internal sealed record Finding(string Section, Verdict Verdict, string Message);
