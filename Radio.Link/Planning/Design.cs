using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Link.Planning;

/// <summary>One setting of one scheme, not yet rounded to real blocks.</summary>
/// <param name="Scheme">The scheme.</param>
/// <param name="Network">What it was designed for.</param>
/// <param name="Predict">Its rates, by sender, on that network with some of the losses counted.</param>
/// <param name="Realise">Rounds it to a plan.</param>
internal sealed record Design(
    Scheme Scheme, Network Network, Func<Network, PerNode<double>> Predict, Func<SchemePlan> Realise)
{
    /// <summary>Its rates in bits per data cell of the frame, with some of the losses counted.</summary>
    public PerNode<double> Rates(Losses losses = Losses.Margins)
    {
        PerNode<double> rates = Predict(losses == Network.Losses ? Network : Network.With(losses));
        return new(rates.A * Network.ShareOfFrame, rates.B * Network.ShareOfFrame);
    }

    /// <summary>The share of its slots that are expected to arrive.</summary>
    public double Yield =>
        Network.Grouping.Yield * (Scheme.OnlyPassesOn && Network.Increments ? 1 : Network.OutageYield);
}
