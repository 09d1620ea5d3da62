using Radio.Link.Plans;
using Radio.Link.Schemes;

namespace Radio.Link.Reporting;

/// <summary>Finds the scheme that has carried most slots. Slots that serve both directions come first.</summary>
internal sealed class SchemeTally
{
    private readonly (long TwoWay, long OneWay)[] _slots = new (long, long)[Scheme.All.Length];

    public string? Leader => _slots.Max() == default ? null : Scheme.All[Array.IndexOf(_slots, _slots.Max())].Name;

    public void Count(LinkPlan plan)
    {
        ref (long TwoWay, long OneWay) slots = ref _slots[Scheme.All.IndexOf(plan.Scheme)];
        slots = plan.Nodes.A.Bytes > 0 && plan.Nodes.B.Bytes > 0 ? (slots.TwoWay + 1, slots.OneWay) : (slots.TwoWay, slots.OneWay + 1);
    }
}
