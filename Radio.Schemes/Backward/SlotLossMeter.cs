namespace Radio.Schemes.Backward;

/// <summary>
/// How often the relay loses a slot, as backward decoding feels it: a long outage breaks each chain only once.
/// </summary>
internal sealed class SlotLossMeter
{
    private const double MemorySlots = 400;

    private long _lastSlot = -1;
    private long _run;

    public double Loss { get; private set; }

    /// <param name="slot">The slot. Any that were passed over since the last are lost.</param>
    /// <param name="lost">It should have been forwarded and was not.</param>
    /// <param name="chains">The chains that run side by side, one for each slot of the relay's delay.</param>
    public void Add(long slot, bool lost, int chains)
    {
        long run = _run + (_lastSlot < 0 ? 0 : slot - _lastSlot - 1) + (lost ? 1 : 0);
        Loss += (Math.Min(run, chains) - Math.Min(_run, chains) - Loss) / MemorySlots;
        (_lastSlot, _run) = (slot, lost ? run : 0);
    }
}
