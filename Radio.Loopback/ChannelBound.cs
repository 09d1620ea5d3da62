using System.Numerics;
using MathNet.Numerics.RootFinding;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Loopback.Physics;
using Radio.Theory;

namespace Radio.Loopback;

/// <summary>
/// The cut-set bound of a medium's channel over a stretch of air time, with its echoes, fading, steps and droop.
/// The fading is a function of the seed and the time, so this needs no running medium. Only a report may use it.
/// </summary>
internal sealed class ChannelBound(MediumSettings settings, double fromSeconds, double untilSeconds)
{
    // Each instant looks at every 13th subcarrier, and the next at their neighbours. Even if no two instants are
    // alike, the mean over Rayleigh fading is then within 0.03 bit (one standard error).
    private const int SubcarrierStride = 13;
    private const int MostInstants = 320 * SubcarrierStride;

    /// <param name="ratio">In half duplex, rates in whose ratio the pair is to be; null for the usual pair.</param>
    public RatePair CutSet(RatePair? ratio = null) => settings.Duplex == Duplex.Half
        ? HalfDuplexRegions.CutSetFor(EquivalentGains(), ratio)
        : new(CutSet(Station.A, Station.B), CutSet(Station.B, Station.A));

    private static double MeanCapacity(IEnumerable<double> snrs) => snrs.Average(Bounds.Capacity);

    // The flat, still links that have the same mean capacities.
    private Gains EquivalentGains()
    {
        double Db(Station from, Station to) => Decibels.FromPower(double.Exp2(MeanCapacity(Snrs(from, to))) - 1);

        (Station a, Station b, Station relay) = (Station.A, Station.B, Station.Relay);
        Gains relayed = new(Db(a, relay), Db(b, relay), Db(relay, a), Db(relay, b));
        return settings.Gains.HasDirectLink ? relayed with { H5Db = Db(b, a), H6Db = Db(a, b) } : relayed;
    }

    // As in Bounds.CutSet, the cut around the sender falls with rho, the sender's correlation with the relay,
    // and the cut around the receiver rises.
    private double CutSet(Station sender, Station receiver)
    {
        double[] up = Snrs(sender, Station.Relay);
        double[] down = Snrs(Station.Relay, receiver);
        if (!settings.Gains.HasDirectLink)
        {
            return Math.Min(MeanCapacity(up), MeanCapacity(down));
        }

        double[] direct = Snrs(sender, receiver);
        double AroundSender(double rho) => MeanCapacity(up.Zip(direct, (g1, g6) => (1 - (rho * rho)) * (g1 + g6)));
        double AroundReceiver(double rho) =>
            MeanCapacity(down.Zip(direct, (g4, g6) => g4 + g6 + (2 * rho * Math.Sqrt(g4 * g6))));

        return AroundSender(0) <= AroundReceiver(0)
            ? AroundSender(0)
            : AroundReceiver(Brent.FindRoot(rho => AroundSender(rho) - AroundReceiver(rho), 0, 1));
    }

    // The SNRs of a link's cells. All links are looked at in the same cells.
    private double[] Snrs(Station from, Station to)
    {
        LoopbackPath path = settings.Bench.PathBetween(from, to);
        Arrival[] arrivals = Arrival.Of(path, settings.Seed);
        Complex[][] responses = [.. arrivals.Select(arrival => Response(arrival, settings.Bench[from].Transmit))];
        double meanSnr = Arrival.SnrDb(path, settings.Gains) is { } db ? Decibels.ToPower(db) : 0;
        bool changes = settings.Bench.Paths.Any(any => any.FadingHz > 0 || any.StepDb != 0);
        int instants = changes ? MostInstants : SubcarrierStride;
        List<double> snrs = [];
        for (int instant = 0; instant < instants; instant++)
        {
            double seconds = double.Lerp(fromSeconds, untilSeconds, (instant + 0.5) / instants);
            double snr = meanSnr * (seconds >= path.StepAtSeconds ? Decibels.ToPower(path.StepDb) : 1);
            Complex[] fades = [.. arrivals.Select(arrival => arrival.Fading?.At(seconds) ?? 1)];
            int firstColumn = instant % SubcarrierStride;
            for (int column = firstColumn; column < Numerology.UsedSubcarriers; column += SubcarrierStride)
            {
                Complex gain = 0;
                for (int i = 0; i < arrivals.Length; i++)
                {
                    gain += fades[i] * responses[i][column];
                }

                snrs.Add(snr * gain.Magnitude * gain.Magnitude);
            }
        }

        return [.. snrs];
    }

    // A receiver's droop lowers its noise as much as the signal, so only the sender's counts.
    private Complex[] Response(Arrival arrival, LoopbackBoard sender) =>
    [
        .. from column in Enumerable.Range(0, Numerology.UsedSubcarriers)
           let cyclesPerSample = (double)Subcarriers.At(column) / Numerology.FftSize
           let cyclesPerTick = (cyclesPerSample + (settings.Oversampling.OffsetQuarters / 4.0)) / settings.Oversample
           let droop = Droop.Response(sender.DroopDb, cyclesPerTick)
           let radians = -Math.Tau * cyclesPerSample * arrival.DelaySamples
           select arrival.RelativeGain * Complex.FromPolarCoordinates(droop, radians),
    ];
}
