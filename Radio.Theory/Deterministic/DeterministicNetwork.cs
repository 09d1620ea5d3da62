using System.Numerics;

namespace Radio.Theory.Deterministic;

/// <summary>Sends bits through the finite-field model (3) with the paper's shift-and-forward relay.</summary>
public static class DeterministicNetwork
{
    /// <summary>
    /// Sends one block of random bits and returns the bits per use that arrived. With a direct link the relay is one
    /// use late, so the block's last use carries no relayed bits. A level counts only if every bit on it was right.
    /// </summary>
    /// <param name="levels">The channel, with each link from 0 to <see cref="Levels.Limit"/>.</param>
    /// <param name="uses">The length of the block.</param>
    /// <param name="seed">Fixes the bits.</param>
    public static RatePair Deliver(Levels levels, int uses, int seed)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(levels.ToArray().Min(), nameof(levels));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(levels.Largest, Levels.Limit, nameof(levels));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(uses);
        return Deliver(ShiftAndForward.For(levels), uses, seed);
    }

    internal static RatePair Deliver(ShiftAndForward scheme, int uses, int seed)
    {
        BitMatrix Link(int levels) => BitMatrix.Link(scheme.Size, levels);
        BitMatrix h1 = Link(scheme.Levels.N1), h2 = Link(scheme.Levels.N2);
        BitMatrix h3 = Link(scheme.Levels.N3), h4 = Link(scheme.Levels.N4);
        BitMatrix h5 = Link(scheme.Levels.N5), h6 = Link(scheme.Levels.N6);
        BitMatrix g = scheme.Relay;
        Flow ab = new(scheme.A, new NodeDecoder(h4 * g * h2, h4 * g * h1, h6, scheme.A), scheme.RelayIsLate);
        Flow ba = new(scheme.B, new NodeDecoder(h3 * g * h1, h3 * g * h2, h5, scheme.B), scheme.RelayIsLate);
        Random random = new(seed);
        for (int use = 1; use <= uses; use++)
        {
            ab.Send(random, last: use == uses);
            ba.Send(random, last: use == uses);
            ulong fromRelay = g * ((h1 * ab.Forwarded) ^ (h2 * ba.Forwarded));
            ab.Receive((h4 * fromRelay) ^ (h6 * ab.Sent), ba.Forwarded);
            ba.Receive((h3 * fromRelay) ^ (h5 * ba.Sent), ab.Forwarded);
        }

        return new RatePair((double)ab.ArrivedBits(uses) / uses, (double)ba.ArrivedBits(uses) / uses);
    }

    // One direction's sender and receiver, and the comparison between them.
    private sealed class Flow(NodeLevels levels, NodeDecoder decoder, bool relayIsLate)
    {
        private ulong _decoded;
        private ulong _everWrong;

        public ulong Sent { get; private set; }

        /// <summary>What was sent in the use that the relay is now forwarding.</summary>
        public ulong Forwarded { get; private set; }

        public void Send(Random random, bool last)
        {
            ulong bits = (ulong)random.NextInt64() & (last && relayIsLate ? levels.Direct : levels.All);
            Forwarded = relayIsLate ? Sent : bits;
            Sent = bits;
        }

        public void Receive(ulong heard, ulong receiversOwnForwarded)
        {
            _decoded = decoder.Decode(heard, receiversOwnForwarded, _decoded);
            _everWrong |= _decoded ^ (Sent & levels.Direct) ^ (Forwarded & levels.Relayed);
        }

        public long ArrivedBits(long uses)
        {
            int directLevels = BitOperations.PopCount(levels.Direct & ~_everWrong);
            int relayedLevels = BitOperations.PopCount(levels.Relayed & ~_everWrong);
            long relayedUses = relayIsLate ? uses - 1 : uses;
            return (directLevels * uses) + (relayedLevels * relayedUses);
        }
    }
}
