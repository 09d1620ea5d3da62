using Radio.Link.Plans;

namespace Radio.Link.Delivery;

/// <summary>Sums over a run of settled slots. It is a value, so a copy keeps the sums as they stood.</summary>
internal struct TrafficTally
{
    private long _bytes;
    private long _blocks;
    private long _errors;
    private double _chargedSlots;
    private RateBudget _budgetSums;
    private BatchMeans _batches;

    public long Slots { get; private set; }

    public void Add(SlotOutcome outcome, RateBudget budget)
    {
        double charge = 1 - outcome.IdleShare;
        Slots++;
        _bytes += outcome.NewBytes;
        _blocks += outcome.Blocks;
        _errors += outcome.Errors;
        _chargedSlots += charge;
        _budgetSums = AddScaled(_budgetSums, charge, budget);
        if (charge > 0)
        {
            _batches.Add(outcome.NewBytes, charge);
        }
    }

    public readonly TrafficReport Report(int cellsPerSlot, double secondsPerSlot) => new()
    {
        Bytes = _bytes,
        Blocks = _blocks,
        BlockErrors = _errors,
        Slots = _chargedSlots,
        DataCells = _chargedSlots * cellsPerSlot,
        BusySeconds = _chargedSlots * secondsPerSlot,
        AirSeconds = Slots * secondsPerSlot,
        RateStandardError = 8 * _batches.StandardError() / cellsPerSlot,
        Budget = AddScaled(default, _chargedSlots > 0 ? 1 / _chargedSlots : 0, _budgetSums),
    };

    private static RateBudget AddScaled(RateBudget sums, double weight, RateBudget budget) => new(
        sums.IdealScheme + (weight * budget.IdealScheme),
        sums.RealCodes + (weight * budget.RealCodes),
        sums.RealQuantiser + (weight * budget.RealQuantiser),
        sums.Coded + (weight * budget.Coded),
        sums.Payload + (weight * budget.Payload));
}
