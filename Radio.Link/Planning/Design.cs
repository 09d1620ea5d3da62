using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Planning;

/// <summary>One setting of one scheme, not yet rounded to real blocks.</summary>
/// <param name="Network">What it was designed for.</param>
/// <param name="Predict">Its rates, by sender, on that network at some level of realism.</param>
/// <param name="Realise">Rounds it to a plan.</param>
internal sealed record Design(Network Network, Func<Network, PerNode<double>> Predict, Func<LinkPlan> Realise);

/// <summary>A point in the unit cube, which a scheme reads as its powers and splits.</summary>
internal readonly record struct Knobs(double X, double Y, double Z)
{
    /// <summary>
    /// Searches a coarse grid and then ever finer ones round the best point. Unlike a search along the axes
    /// it does not stall on the ridges that a min-max objective has.
    /// </summary>
    public static Knobs Maximise(int dimensions, Func<Knobs, double> score)
    {
        Knobs best = new(0.5, 0.5, dimensions > 2 ? 0.5 : 0);
        double bestScore = double.NegativeInfinity;
        int reach = dimensions > 2 ? 4 : 8;
        for (double step = 0.5 / reach; step > 0.0012; step *= 0.55, reach = 2)
        {
            Knobs centre = best;
            int depth = dimensions > 2 ? reach : 0;
            for (int x = -reach; x <= reach; x++)
            {
                for (int y = -reach; y <= reach; y++)
                {
                    for (int z = -depth; z <= depth; z++)
                    {
                        Knobs trial = new(Clamp(centre.X + (x * step)), Clamp(centre.Y + (y * step)), Clamp(centre.Z + (z * step)));
                        double trialScore = score(trial);
                        (best, bestScore) = trialScore > bestScore ? (trial, trialScore) : (best, bestScore);
                    }
                }
            }
        }

        return best;
    }

    private static double Clamp(double value) => Math.Clamp(value, 0, 1);
}
