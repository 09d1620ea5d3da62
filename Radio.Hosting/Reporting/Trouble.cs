using Radio.Loopback.Physics;

namespace Radio.Hosting.Reporting;

/// <summary>Something wrong with the room or a board, as one station found it in its own samples.</summary>
/// <param name="Kind">One of <see cref="TroubleKinds"/>.</param>
/// <param name="Message">What was seen and what cures it, in plain words.</param>
internal sealed record Trouble(string Kind, string Message);

/// <summary>The names under which troubles appear in results.</summary>
internal static class TroubleKinds
{
    public const string Tone = "tone";
    public const string Bursts = "bursts";
    public const string Fading = "fading";
    public const string Wander = "wander";
    public const string TimingJumps = "timing_jumps";
    public const string SwappedIq = "swapped_iq";
    public const string WrongRate = "wrong_rate";
}
