using Radio.Theory.Deterministic;

namespace Radio.Cli.Lab;

/// <summary>
/// The paper's Fig. 3 as a table: which bits lie on each signal level, worked out with the matrices that carry the real
/// ones.
/// </summary>
internal static class LevelDiagram
{
    public static IEnumerable<string[]> Rows(ShiftAndForward scheme)
    {
        int size = scheme.Size;
        string[][] Named(char node, NodeLevels used) =>
        [
            .. Enumerable.Range(0, size).Select(level =>
                BitMatrix.LevelsIn(used.All).Index()
                    .Where(bit => bit.Item == level)
                    .Select(bit => $"{node}{bit.Index + 1}").ToArray()),
        ];
        string[][] Through(BitMatrix matrix, string[][] signal) =>
            [
                .. from row in Enumerable.Range(0, size)
                   select signal.Where((_, column) => matrix[row, column]).SelectMany(bits => bits).ToArray(),
            ];
        string[][] Heard(int levels, string[][] signal, int otherLevels, string[][] other) =>
            [
                .. Through(BitMatrix.Link(size, levels), signal)
                    .Zip(Through(BitMatrix.Link(size, otherLevels), other), (left, right) => left.Concat(right).ToArray()),
            ];

        Levels n = scheme.Levels;
        string[][] a = Named('a', scheme.A);
        string[][] b = Named('b', scheme.B);
        string[][] atRelay = Heard(n.N1, a, n.N2, b);
        string Delayed(string bit) => scheme.RelayIsLate ? bit + "'" : bit;
        string[][] fromRelay = [.. Through(scheme.Relay, atRelay).Select(bits => bits.Select(Delayed).ToArray())];
        string[][] atA = Heard(n.N3, fromRelay, n.N5, b);
        string[][] atB = Heard(n.N4, fromRelay, n.N6, a);
        string[][][] columns = [a, b, atRelay, fromRelay, atA, atB];

        yield return ["Level", "A sends", "B sends", "Relay hears", "Relay sends", "A hears", "B hears"];
        for (int level = 0; level < size; level++)
        {
            string Sum(string[][] signal) => signal[level].Length > 0 ? string.Join('+', signal[level]) : ".";
            yield return [$"{size - level}", .. columns.Select(Sum)];
        }
    }
}
