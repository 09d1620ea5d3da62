using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Theory;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Link.Frames;

/// <summary>The cells that every station knows. They are sent at full power, whatever the plan.</summary>
internal static class References
{
    private static readonly Cells[] SyncSymbols = [Comb(0, 0, 2), Comb(1, 0, 2), Comb(2, 0, 2)];
    private static readonly Cells[] ForwardedTrainings = [Comb(3, 0, 1), Comb(4, 1, 1)];

    /// <summary>QPSK on the even subcarriers, different for each station. It is the training symbol too.</summary>
    public static Cells Sync(Station sender) => SyncSymbols[(int)sender];

    /// <summary>A's on the even subcarriers and B's on the odd ones, so that both fit into one symbol.</summary>
    public static Cells ForwardedTraining(Station node) => ForwardedTrainings[(int)node];

    public static void WritePilots(Cells symbols, int[] columns)
    {
        for (int symbol = 0; symbol < symbols.Length / UsedSubcarriers; symbol++)
        {
            foreach (int column in columns)
            {
                symbols[(symbol * UsedSubcarriers) + column] = new(PilotSign(symbol, column), 0);
            }
        }
    }

    /// <summary>One received pilot with its sign removed.</summary>
    public static Complex32 ReadPilot(Cells symbols, int symbol, int column) => symbols[(symbol * UsedSubcarriers) + column] * PilotSign(symbol, column);

    public static float PilotSign(int symbol, int column) => (int)(Hashing.Mix((uint)symbol, (uint)column) & 2) - 1;

    private static Cells Comb(uint sequence, int parity, float power)
    {
        Cells row = new(UsedSubcarriers);
        for (int column = 0; column < UsedSubcarriers; column++)
        {
            uint quadrant = Hashing.Mix(1000 + sequence, (uint)column) & 3;
            row[column] = (Subcarriers.At(column) & 1) == parity ? Complex32.Phasor((quadrant + 0.5) * Math.PI / 2) * MathF.Sqrt(power) : default;
        }

        return row;
    }
}
