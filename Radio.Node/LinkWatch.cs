using Radio.Devices;
using Radio.Hosting.Reporting;
using Radio.Theory;

namespace Radio.Node;

/// <summary>How far a node's link has come.</summary>
internal enum LinkState
{
    NoRelay,
    NotHeard,
    NoPeer,
    Sounding,
    Up,
}

/// <summary>Says in plain words what a node is waiting for, and gives up where it was told to.</summary>
internal sealed class LinkWatch(NodeOptions options)
{
    private const double FirstHintSeconds = 4, HintIntervalSeconds = 30;

    private double _lastUpSeconds;
    private double _lastProgressSeconds;
    private double _nextHintSeconds = FirstHintSeconds;
    private long _progress;

    public LinkState State { get; private set; }

    public long Outages { get; private set; }

    public string StateName => State switch
    {
        LinkState.NoRelay => "searching",
        LinkState.NotHeard or LinkState.NoPeer => "ranging",
        LinkState.Sounding => "sounding",
        _ => "up",
    };

    private IStationObserver? Observer => options.Observer;

    /// <param name="state">The state now.</param>
    /// <param name="seconds">Air time.</param>
    /// <param name="progress">Any count that grows when bytes get through, either way.</param>
    /// <param name="waiting">The node has bytes that are not yet acknowledged.</param>
    public void Update(LinkState state, double seconds, long progress, bool waiting)
    {
        if (State == LinkState.Up && state != LinkState.Up)
        {
            Outages++;
            Observer?.OnMessage($"The link is down: {Cause(state)}.");
        }

        _nextHintSeconds = state > State ? seconds + FirstHintSeconds : _nextHintSeconds;
        State = state;
        _lastProgressSeconds = progress != _progress || !waiting || state != LinkState.Up ? seconds : _lastProgressSeconds;
        _progress = progress;
        if (state == LinkState.Up)
        {
            (_lastUpSeconds, _nextHintSeconds) = (seconds, seconds + FirstHintSeconds);
        }
        else if (seconds > _nextHintSeconds)
        {
            Observer?.OnMessage($"Waiting: {Cause(state)}. {Cure(state)}");
            _nextHintSeconds = seconds + HintIntervalSeconds;
        }

        // A node that only misses its peer waits longer, so that the peer, which knows the weak link, speaks first.
        if (seconds - _lastUpSeconds > options.GiveUpSeconds * (state >= LinkState.NoPeer ? 2 : 1))
        {
            throw new RunFailedException($"No link: {Cause(state)}. {Cure(state)}");
        }

        if (seconds - _lastProgressSeconds > 10 * options.GiveUpSeconds)
        {
            throw new RunFailedException("The link is up but carries nothing. Raise the gains, or try --scheme auto.");
        }
    }

    private string Cause(LinkState state) => (state, options.Role) switch
    {
        (LinkState.NoRelay, Station node) => $"no relay heard at node {node}, over {node.DownlinkName()} (relay to {node})",
        (LinkState.NotHeard, Station node) => $"the relay does not hear node {node}, over {node.UplinkName()} ({node} to relay)",
        (LinkState.NoPeer, Station node) => $"node {node.Peer()} has not joined, over {node.Peer().UplinkName()} and {node.Peer().DownlinkName()}",
        _ => "the relay has no plan yet",
    };

    private static string Cure(LinkState state) => state switch
    {
        LinkState.NoRelay => "Either the relay is not running on this frequency, or that link is too weak: it needs about 0 dB of SNR.",
        LinkState.NotHeard => "That link is too weak: it needs about 0 dB of SNR.",
        LinkState.NoPeer => "Either that node is not running, or one of its links is too weak: each needs about 0 dB of SNR.",
        _ => "The links are too weak for the scheme asked for: raise the gains, or try --scheme auto.",
    };
}
