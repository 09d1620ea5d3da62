using System.Diagnostics;
using Radio.Link.Plans;

namespace Radio.Link.Delivery;

/// <summary>What one slot brought.</summary>
/// <param name="NewBytes">Verified payload that had not arrived before.</param>
/// <param name="Blocks">Blocks decoded or tried.</param>
/// <param name="Errors">Those that failed.</param>
/// <param name="IdleShare">The share of the slot that verifiably carried nothing that the sender needed to send.</param>
/// <param name="Useful">Some verified block was needed.</param>
/// <param name="Advanced">Some block went further into the stream than any before it.</param>
internal readonly record struct SlotOutcome(int NewBytes, int Blocks, int Errors, double IdleShare, bool Useful, bool Advanced);

/// <summary>
/// Measures one direction at its receiver. Every slot from link-up to the last useful one is charged in full, lost and
/// silent ones too, except for blocks that arrived and showed that the sender had nothing to put in them.
/// </summary>
internal sealed class TrafficLedger(int cellsPerSlot, double secondsPerSlot)
{
    private const int Depth = 1 << 12;

    // Slots can be decoded out of order, so their outcomes wait here until they settle.
    private readonly SlotOutcome[] _outcomes = new SlotOutcome[Depth];
    private long _nextSlot = long.MaxValue;
    private long _startTimestamp;
    private Totals _running;
    private Totals _atLastUseful;
    private long _spanSlots;
    private double _spanWallSeconds;

    /// <summary>The rungs of the plan in force, with which settling slots are weighed.</summary>
    public RateBudget Budget { get; set; }

    public void Open(long firstSlot) => _nextSlot = firstSlot;

    /// <summary>Carries on under a new relay's slot numbers, and charges the time without one.</summary>
    public void Renumber(long nextSlot, long missedSlots)
    {
        if (_nextSlot != long.MaxValue)
        {
            Settle(_nextSlot + missedSlots - 1);
            Array.Clear(_outcomes);
            _nextSlot = nextSlot;
        }
    }

    /// <summary>The peer sends this many blocks in a slot. All count as failed unless the slot's outcome is recorded.</summary>
    public void Expect(long slot, int blocks) => Record(slot, new SlotOutcome { Blocks = blocks, Errors = blocks });

    public void Record(long slot, SlotOutcome outcome)
    {
        if (slot >= _nextSlot && slot - _nextSlot < Depth)
        {
            _outcomes[slot & (Depth - 1)] = outcome;
            _spanWallSeconds = outcome.Advanced ? Stopwatch.GetElapsedTime(_startTimestamp).TotalSeconds : _spanWallSeconds;
        }
    }

    /// <summary>Closes the books on all slots up to this one.</summary>
    public void Settle(long slot)
    {
        for (; _nextSlot <= slot; _nextSlot++)
        {
            SlotOutcome outcome = _outcomes[_nextSlot & (Depth - 1)];
            _outcomes[_nextSlot & (Depth - 1)] = default;
            _running.Add(outcome, Budget);
            _atLastUseful = outcome.Useful ? _running : _atLastUseful;

            // The span ends with the newest byte: a lone repeat, a round trip later, adds only its own air time.
            _spanSlots = outcome.Advanced ? _running.Slots : _spanSlots;
        }
    }

    /// <summary>Notes the relay's progress. The wall clock starts with the last frame before the first slot.</summary>
    public void Hear(long slot) => _startTimestamp = _running.Slots == 0 && slot < _nextSlot ? Stopwatch.GetTimestamp() : _startTimestamp;

    public TrafficReport Report()
    {
        Totals totals = _atLastUseful;
        double weight = totals.Charged > 0 ? 1 / totals.Charged : 0, meanBytes = totals.Bytes * weight;

        // The variance of a ratio estimate, from the slots' residuals b - mean·c.
        double scatter = totals.BytesSquared - (2 * meanBytes * totals.BytesTimesCharge) + (meanBytes * meanBytes * totals.ChargeSquared);
        RateBudget sums = totals.Budget;
        return new TrafficReport
        {
            Bytes = totals.Bytes,
            Blocks = totals.Blocks,
            BlockErrors = totals.Errors,
            DataCells = totals.Charged * cellsPerSlot,
            BusySeconds = totals.Charged * secondsPerSlot,
            AirSeconds = Math.Max(_spanSlots, totals.Charged) * secondsPerSlot,
            WallSeconds = _spanWallSeconds,
            RateStandardError = 8 * Math.Sqrt(Math.Max(0, scatter)) * weight / cellsPerSlot,
            Budget = new(sums.IdealScheme * weight, sums.RealCodes * weight, sums.RealQuantiser * weight, sums.Coded * weight, sums.Payload * weight),
        };
    }

    private struct Totals
    {
        public long Slots;
        public long Bytes;
        public long Blocks;
        public long Errors;
        public double Charged;
        public double BytesSquared;
        public double BytesTimesCharge;
        public double ChargeSquared;
        public RateBudget Budget;

        public void Add(SlotOutcome outcome, RateBudget budget)
        {
            double charge = 1 - outcome.IdleShare, bytes = outcome.NewBytes;
            (Slots, Bytes, Blocks, Errors) = (Slots + 1, Bytes + outcome.NewBytes, Blocks + outcome.Blocks, Errors + outcome.Errors);
            (Charged, ChargeSquared) = (Charged + charge, ChargeSquared + (charge * charge));
            (BytesSquared, BytesTimesCharge) = (BytesSquared + (bytes * bytes), BytesTimesCharge + (bytes * charge));
            Budget = new(
                Budget.IdealScheme + (charge * budget.IdealScheme),
                Budget.RealCodes + (charge * budget.RealCodes),
                Budget.RealQuantiser + (charge * budget.RealQuantiser),
                Budget.Coded + (charge * budget.Coded),
                Budget.Payload + (charge * budget.Payload));
        }
    }
}
