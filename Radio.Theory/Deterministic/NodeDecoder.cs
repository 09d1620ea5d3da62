namespace Radio.Theory.Deterministic;

/// <summary>
/// A node's receiver. It cancels what it knows, as in (6), and solves for the rest: this use's direct bits,
/// and the relayed bits of the use that the relay is forwarding.
/// </summary>
internal sealed class NodeDecoder
{
    private readonly BitMatrix _ownViaRelay;
    private readonly BitMatrix _farViaRelay;
    private readonly NodeLevels _far;

    // Gaussian elimination: each entry is a set of the far node's levels, and the signal that they cause together.
    private readonly List<(ulong Signal, ulong Levels)> _basis = [];

    public NodeDecoder(BitMatrix ownViaRelay, BitMatrix farViaRelay, BitMatrix farDirect, NodeLevels far)
    {
        _ownViaRelay = ownViaRelay;
        _farViaRelay = farViaRelay;
        _far = far;
        foreach (ulong level in BitMatrix.LevelsIn(far.All).Select(index => 1UL << index))
        {
            (ulong rest, ulong explained) = Reduce(((far.Direct & level) != 0 ? farDirect : farViaRelay) * level);
            if (rest != 0)
            {
                _basis.Add((rest, explained ^ level));
            }
        }
    }

    /// <summary>The far node's direct bits of this use and relayed bits of the forwarded use, in one vector.</summary>
    /// <param name="heard">What the node hears now.</param>
    /// <param name="ownForwarded">What it sent in the use that the relay is forwarding.</param>
    /// <param name="decodedBefore">Its previous answer, whose direct bits the relay also heard.</param>
    public ulong Decode(ulong heard, ulong ownForwarded, ulong decodedBefore) =>
        Reduce(heard ^ (_ownViaRelay * ownForwarded) ^ (_farViaRelay * (decodedBefore & _far.Direct))).Explained;

    private (ulong Remainder, ulong Explained) Reduce(ulong signal)
    {
        ulong explained = 0;
        foreach ((ulong known, ulong levels) in _basis)
        {
            // The sum is smaller exactly when the signal has this entry's leading bit, which no later entry has.
            if ((signal ^ known) < signal)
            {
                signal ^= known;
                explained ^= levels;
            }
        }

        return (signal, explained);
    }
}
