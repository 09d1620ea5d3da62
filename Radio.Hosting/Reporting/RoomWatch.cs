using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Link.Frames;

namespace Radio.Hosting.Reporting;

/// <summary>Turns what a station's estimators see into troubles: bursts, fading and jumps in timing.</summary>
/// <param name="troubles">Where they go.</param>
/// <param name="frameSeconds">The length of a frame.</param>
internal sealed class RoomWatch(TroubleLog troubles, double frameSeconds)
{
    // Bursts are a trouble once so many frames have had one within the memory, and they hit this share of the symbols.
    // Noise alone is taken for a burst in about one symbol of 100,000.
    private const double BurstMemorySeconds = 8, FewestBurstFrames = 6, LeastBurstDuty = 0.002;

    // Under this a link's movement costs next to nothing, and an amplifier that compresses under load can make it.
    private const double LeastFadingDb = 0.6;

    // One jump is an accident. Two within this time are a habit.
    private const double JumpMemorySeconds = 10;

    private const double SecondsBetweenWordings = 0.25;

    private readonly double _keptPerFrame = Math.Exp(-frameSeconds / BurstMemorySeconds);
    private double _frames;
    private double _burstFrames;
    private double _burstShares;
    private double _lastShare;
    private double _nextWordingSeconds;
    private double _lastJumpSeconds = double.NegativeInfinity;
    private int _jumps;

    /// <summary>Called for each frame that shows the receiver's noise.</summary>
    /// <param name="noise">That noise.</param>
    /// <param name="offCarrier">
    /// A carrier has jumped, in this frame or the last. That spoils symbols as a burst does, so neither frame counts.
    /// </param>
    public void CountBursts(NoiseEstimator noise, bool offCarrier)
    {
        double share = offCarrier ? 0 : _lastShare;
        _lastShare = offCarrier ? 0 : noise.BurstShare;
        _frames = (_keptPerFrame * _frames) + 1;
        _burstFrames = (_keptPerFrame * _burstFrames) + (share > 0 ? 1 : 0);
        _burstShares = (_keptPerFrame * _burstShares) + share;
    }

    /// <summary>Whether it is time to word the troubles again.</summary>
    public bool IsDue(double seconds)
    {
        bool due = seconds >= _nextWordingSeconds;
        _nextWordingSeconds = due ? seconds + SecondsBetweenWordings : _nextWordingSeconds;
        return due;
    }

    /// <param name="where">Whose receiver the noise comes from, such as "the relay".</param>
    public void WatchBursts(string where)
    {
        double duty = _burstShares / _frames;
        if (_burstFrames >= FewestBurstFrames && duty >= LeastBurstDuty)
        {
            troubles.Note(
                TroubleKinds.Bursts,
                $"Bursts of interference hit {Numbers.Fixed(100 * duty, 1)}% of the symbols at {where}, " +
                "and cost about that share of the rate. " +
                "Wi-Fi and Bluetooth do this: choose another frequency, or use cables.");
        }
    }

    public void WatchLink(string link, LinkEstimator estimator)
    {
        if (estimator.History is { IsFading: true, FadingDb: >= LeastFadingDb and double db })
        {
            troubles.Note(
                TroubleKinds.Fading,
                $"The link {link} fades: its power moves by {Numbers.Fixed(db, 1)} dB rms. The rate follows it, " +
                "and the gain reported is its mean. For steady gains keep people and antennas still, or use cables.");
        }
    }

    /// <param name="seconds">Air time.</param>
    /// <param name="signal">What jumped, such as "node A's signal at the relay".</param>
    /// <param name="samples">By how much.</param>
    public void NoteJump(double seconds, string signal, double samples)
    {
        _jumps++;
        if (seconds - _lastJumpSeconds < JumpMemorySeconds)
        {
            troubles.Note(
                TroubleKinds.TimingJumps,
                $"The timing has jumped {_jumps} times, last {signal} by {Numbers.Fixed(samples, 0)} samples, " +
                "and each jump costs a round trip. A board is losing or inserting samples: raise lead_ms, " +
                "lower sample_rate, or give each board a USB controller of its own.");
        }

        _lastJumpSeconds = seconds;
    }
}
