namespace Radio.Link.Planning;

/// <summary>
/// Block-Markov transmission's groups: one slot in <paramref name="Slots"/> is silent. The default is no grouping.
/// </summary>
/// <param name="Slots">The group's length.</param>
/// <param name="Survival">
/// The share of data slots expected to be decoded, since a lost slot takes those before it along.
/// </param>
internal readonly record struct Grouping(int Slots, double Survival)
{
    // Primes, so that every chain of slots meets a silent one whatever the relay's delay.
    private static readonly int[] Lengths = [5, 7, 11, 17, 23, 29];

    public bool IsUsed => Slots > 0;

    /// <summary>The share of slots that carry data.</summary>
    public double Duty => IsUsed ? 1 - (1.0 / Slots) : 1;

    /// <summary>The share of slots whose data arrives.</summary>
    public double Yield => IsUsed ? Duty * Survival : 1;

    /// <summary>
    /// The groups with the highest yield, or none if even the shortest would keep frames waiting too long.
    /// </summary>
    /// <param name="slotLoss">How often a slot is lost.</param>
    /// <param name="relayDelaySlots">How much later the relay passes a slot on, which is the step of a chain.</param>
    /// <param name="mostWaitingSlots">The longest that a frame may wait.</param>
    public static Grouping Best(double slotLoss, int relayDelaySlots, int mostWaitingSlots)
    {
        Grouping best = default;
        foreach (int slots in Lengths)
        {
            // The mean of (1 - loss)^j over the chain's places j.
            Grouping trial =
                new(slots, slotLoss > 1e-6 ? (1 - Math.Pow(1 - slotLoss, slots - 1)) / (slotLoss * (slots - 1)) : 1);
            bool possible = slots * relayDelaySlots <= mostWaitingSlots && relayDelaySlots % slots != 0;
            best = possible && (!best.IsUsed || trial.Yield > best.Yield) ? trial : best;
        }

        return best;
    }
}
