using Radio.Link.Plans;
using Radio.Link.Schemes;

namespace Radio.Link.Reporting;

/// <summary>Finds the scheme that has carried most slots. Slots that serve both directions come first.</summary>
internal sealed class SchemeTally
{
    private readonly (long TwoWay, long OneWay)[] _slots = new (long, long)[Scheme.All.Length];
    private readonly LinkPlan?[] _plans = new LinkPlan?[Scheme.All.Length];

    /// <summary>That scheme's last plan, leaving out one-way plans if it had any other.</summary>
    public LinkPlan? Leader => _plans[Array.IndexOf(_slots, _slots.Max())];

    public void Count(LinkPlan plan)
    {
        int scheme = Scheme.All.IndexOf(plan.Scheme);
        ref (long TwoWay, long OneWay) slots = ref _slots[scheme];
        bool twoWay = plan.Nodes.A.Bytes > 0 && plan.Nodes.B.Bytes > 0;
        slots = twoWay ? (slots.TwoWay + 1, slots.OneWay) : (slots.TwoWay, slots.OneWay + 1);
        _plans[scheme] = twoWay || slots.TwoWay == 0 ? plan : _plans[scheme];
    }
}
