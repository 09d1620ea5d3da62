using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Theory;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Link.Frames;

/// <summary>The training symbols that every station knows. They are sent at full power, whatever the plan.</summary>
internal static class References
{
    private const int Even = 0, Odd = 1;

    // Keeps these sequences apart from the pilots', which hash a symbol's number in the same place.
    private const uint FirstSequence = 1000;

    private static readonly Cells[] SyncSymbols =
        [Comb(0, Even, power: 2), Comb(1, Even, power: 2), Comb(2, Even, power: 2)];
    private static readonly Cells[] ForwardedTrainings = [Comb(3, Even, power: 1), Comb(4, Odd, power: 1)];

    /// <summary>QPSK on the even subcarriers, different for each station. It is the training symbol too.</summary>
    public static Cells Sync(Station sender) => SyncSymbols[(int)sender];

    /// <summary>A's on the even subcarriers and B's on the odd ones, so that both fit into one symbol.</summary>
    public static Cells ForwardedTraining(Station node) => ForwardedTrainings[(int)node];

    private static Cells Comb(uint sequence, int parity, float power)
    {
        Cells row = new(UsedSubcarriers);
        for (int column = 0; column < UsedSubcarriers; column++)
        {
            uint quadrant = Hashing.Mix(FirstSequence + sequence, (uint)column) & 3;
            Complex32 point = Complex32.Phasor((quadrant + 0.5) * Math.PI / 2) * MathF.Sqrt(power);
            row[column] = (Subcarriers.At(column) & 1) == parity ? point : default;
        }

        return row;
    }
}
