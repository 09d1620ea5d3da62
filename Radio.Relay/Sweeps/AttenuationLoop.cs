using Radio.Dsp;
using Radio.Link.Sweeps;
using Radio.Theory;

namespace Radio.Relay.Sweeps;

/// <summary>How far each station lowers its links.</summary>
/// <param name="Nodes">What the nodes are told.</param>
/// <param name="RelayBackOffDb">The relay sends this much less power.</param>
internal readonly record struct Attenuation(PerNode<NodeAttenuation> Nodes, double RelayBackOffDb);

/// <summary>
/// Finds the attenuation that brings h1 to h4 from the bench's reach down to the gains asked for. Each node's power
/// sets
/// its uplink. The relay's power sets the downlink that needs less, and added noise takes the other the rest of the
/// way.
/// </summary>
/// <param name="reach">The gains at full power with no added noise.</param>
internal sealed class AttenuationLoop(Gains reach)
{
    /// <summary>A gain this close needs no correction. It is twice the scatter of an estimate at 3 dB.</summary>
    public const double ToleranceDb = 0.3;

    /// <summary>Less is within the estimates' own scatter, and not worth the added noise.</summary>
    private const double LeastNoiseRiseDb = 0.1;

    // A small error is mostly the estimate's own, and following it would only add that to the next point.
    private const double SmallErrorGain = 0.2;
    private const double LargeErrorGain = 0.8;

    /// <summary>Near the reach an error says little about the trim, and must not be scaled up without limit.</summary>
    private const double LeastTrimShare = 0.3;

    private const int Links = 4;

    // Distortion falls with the power, so a dB of back-off is not quite a dB of SNR.
    // These are the dB that it costs each link at full power, as learnt so far.
    private readonly double[] _trimsDb = new double[Links];

    public static double LargestErrorDb(Gains asked, Gains measured) =>
        Db(asked).Zip(Db(measured), (one, other) => Math.Abs(one - other)).Max();

    /// <summary>Why the bench cannot give these gains; null if it can.</summary>
    public string? Obstacle(Gains asked)
    {
        string[] shortfalls =
        [
            .. from link in Enumerable.Range(0, Links)
               where Db(asked)[link] > Db(reach)[link] + ToleranceDb
               select $"h{link + 1} reaches {Numbers.Level(Db(reach)[link])} dB",
        ];
        return shortfalls.Length == 0
            ? null
            : $"At full power {string.Join(" and ", shortfalls)}. Raise tx_gain or shorten the path, or ask for less.";
    }

    public Attenuation For(Gains asked)
    {
        double DropDb(int link)
        {
            double plainDb = Math.Max(0, Db(reach)[link] - Db(asked)[link]);
            return Math.Max(0, plainDb + (_trimsDb[link] * TrimShare(plainDb)));
        }

        double relayDb = Math.Min(DropDb(2), DropDb(3));
        double NoiseRiseDb(int link) => DropDb(link) - relayDb is >= LeastNoiseRiseDb and double rise ? rise : 0;
        return new Attenuation(new(new(DropDb(0), NoiseRiseDb(2)), new(DropDb(1), NoiseRiseDb(3))), relayDb);
    }

    /// <summary>Learns from the gains that an attenuation gave.</summary>
    public void Correct(Attenuation applied, Gains measured)
    {
        (PerNode<NodeAttenuation> nodes, double relayDb) = applied;
        double[] dropsDb =
            [nodes.A.BackOffDb, nodes.B.BackOffDb, relayDb + nodes.A.NoiseRiseDb, relayDb + nodes.B.NoiseRiseDb];
        for (int link = 0; link < Links; link++)
        {
            double fallDb = Db(reach)[link] - Db(measured)[link];
            double share = TrimShare(Math.Max(0, fallDb));
            double surpriseDb = dropsDb[link] - fallDb - (_trimsDb[link] * share);
            double gain = Math.Abs(surpriseDb) > ToleranceDb ? LargeErrorGain : SmallErrorGain;
            _trimsDb[link] += gain * surpriseDb / Math.Max(share, LeastTrimShare);
        }
    }

    /// <summary>How much of the distortion has gone once the SNR has fallen this far.</summary>
    private static double TrimShare(double fallDb) => 1 - Decibels.ToPower(-fallDb);

    private static double[] Db(Gains gains) => [gains.H1Db, gains.H2Db, gains.H3Db, gains.H4Db];
}
