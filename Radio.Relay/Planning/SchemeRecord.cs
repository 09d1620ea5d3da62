using Radio.Hosting;
using Radio.Link.Plans;
using Radio.Link.Schemes;

namespace Radio.Relay.Planning;

/// <summary>
/// Remembers which schemes have failed, for causes that no measurement showed. The planner expects such a scheme to
/// fail as much again, for a time that doubles whenever it does, so that it does not keep returning to it.
/// </summary>
internal sealed class SchemeRecord
{
    // Margins hold losses near 1.5%. A scheme that loses this much has a trouble that they do not cure.
    private const double FailingLoss = 0.15;

    // One fault spoils about a round trip of frames, which must not be enough.
    private const int MemoryRoundTrips = 8, LeastMemoryFrames = 64;

    private const double FirstSeconds = 4, LongestSeconds = 64;

    private readonly Dictionary<Scheme, Failure> _failures = [];
    private Scheme? _running;
    private double _loss;

    /// <summary>A scheme has failed, or has served its time, since <see cref="Yields"/> was last called.</summary>
    public bool HasNews { get; private set; }

    /// <summary>Forgets the losses of the running scheme, which a step in the links explains.</summary>
    public void Forgive() => _loss = 0;

    /// <summary>Counts frames of one direction, or of the relay's own decoding.</summary>
    public void Count(LinkPlan plan, int frames, double failures, int roundTripSlots, double seconds)
    {
        if (plan.Scheme != _running)
        {
            _running = plan.Scheme;
            _loss = 0;
        }

        // Both nodes report on each slot.
        double memory = 2 * Math.Max(LeastMemoryFrames, MemoryRoundTrips * roundTripSlots);
        _loss += (failures - (frames * _loss)) / memory;
        _failures.TryGetValue(plan.Scheme, out Failure last);
        if (_loss > FailingLoss && seconds > last.UntilSeconds)
        {
            bool again = last.Seconds > 0 && seconds < last.UntilSeconds + LongestSeconds;
            double span = again ? Math.Min(2 * last.Seconds, LongestSeconds) : FirstSeconds;
            _failures[plan.Scheme] = new Failure(span, seconds + span);
            HasNews = true;
        }
    }

    /// <summary>Notes the time, at which a scheme's probation may end.</summary>
    public void Advance(double seconds)
    {
        foreach ((Scheme scheme, Failure failure) in _failures)
        {
            if (!failure.Served && seconds > failure.UntilSeconds)
            {
                _failures[scheme] = failure with { Served = true };
                HasNews = true;
            }
        }
    }

    /// <summary>The share of its frames that each scheme on probation is expected to deliver.</summary>
    public Dictionary<Scheme, double> Yields()
    {
        HasNews = false;

        // The loss was still rising when it passed the limit.
        return _failures.Where(entry => !entry.Value.Served).ToDictionary(entry => entry.Key, _ => 1 - (2 * FailingLoss));
    }

    private readonly record struct Failure(double Seconds, double UntilSeconds, bool Served = false);
}
