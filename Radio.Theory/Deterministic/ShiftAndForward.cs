namespace Radio.Theory.Deterministic;

/// <summary>The paper's strategy for one deterministic channel: each node's levels, and the relay's matrix.</summary>
internal sealed record ShiftAndForward
{
    public required Levels Levels { get; init; }

    /// <summary>The channel that <see cref="G"/> is written for: the one after Lemma 1.</summary>
    public required Levels BackedOff { get; init; }

    /// <summary>The relay's matrix as the paper writes it.</summary>
    public required BitMatrix G { get; init; }

    /// <summary>Where the paper gives <see cref="G"/>.</summary>
    public required string Source { get; init; }

    /// <summary>q: the length of every vector on the real channel.</summary>
    public int Size => Levels.Largest;

    public int RelayBackOff => Levels.N3 - BackedOff.N3;

    /// <summary>The relay applies G to the lowest levels that it really hears, and backs the result off.</summary>
    public BitMatrix Relay => BitMatrix.From(Size, (row, column) =>
    {
        int rowOfG = row - RelayBackOff;
        int columnOfG = column - (Size - G.Size);
        return rowOfG >= 0 && rowOfG < G.Size && columnOfG >= 0 && G[rowOfG, columnOfG];
    });

    /// <summary>With a direct link it matters that the relay can only send what it heard in the use before.</summary>
    public bool RelayIsLate => Levels.HasDirectLink;

    public NodeLevels A => NodeLevels.For(Levels.N1, Levels.N4, Levels.N6);

    public NodeLevels B => NodeLevels.For(Levels.N2, Levels.N3, Levels.N5);

    public static ShiftAndForward For(Levels levels) =>
        levels.HasDirectLink ? WithDirectLink(levels) : WithoutDirectLink(levels);

    private static ShiftAndForward WithoutDirectLink(Levels levels)
    {
        // Lemma 1.
        int ab = Math.Min(levels.N1, levels.N4);
        int ba = Math.Min(levels.N2, levels.N3);
        int relayBackOff = Math.Min(levels.N4 - ab, levels.N3 - ba);
        Levels backedOff = new(ab, ba, levels.N3 - relayBackOff, levels.N4 - relayBackOff);

        // The paper treats n1 = n4. Where only n2 = n3 holds, A and B exchange roles.
        bool mirrored = backedOff.N1 < backedOff.N4;
        (int n1, int n2, int n3) = mirrored ? (ba, ab, backedOff.N4) : (ab, ba, backedOff.N3);
        int q = Math.Max(n1, n3);
        (string equation, BitMatrix g) = (q == n1, n2 <= n1) switch
        {
            (true, _) => ("(7)", Lift(q, n2, q - n2)),
            (false, true) => ("(8)", Lift(q, n1, 0)),
            (false, false) => ("(9)", Lift(q, n1, q - n1)),
        };
        string source = mirrored ? $"{equation}, with A and B exchanged" : equation;
        return new() { Levels = levels, BackedOff = backedOff, G = g, Source = source };
    }

    // Section V: the relay ignores all but the levels that the direct links do not deliver.
    private static ShiftAndForward WithDirectLink(Levels levels)
    {
        int ab = (int)levels.Capacity.Ab - levels.N6;
        int ba = (int)levels.Capacity.Ba - levels.N5;
        BitMatrix g = Lift(levels.Largest, Math.Min(ab, ba), Math.Abs(ab - ba));
        return new() { Levels = levels, BackedOff = levels, G = g, Source = "section V" };
    }

    // The lowest levels, which both nodes need, go to the top. The levels just above them follow.
    private static BitMatrix Lift(int size, int lowest, int following) => BitMatrix.From(size, (row, column) =>
        row < lowest
            ? column == size - lowest + row
            : row < lowest + following && column == size - following - (2 * lowest) + row);
}

/// <summary>The levels on which a node sends its message.</summary>
/// <param name="Direct">The top levels, which the far node hears itself.</param>
/// <param name="Relayed">
/// The rest, placed to arrive as the relay's lowest levels. Without a direct link that is Lemma 1's back-off.
/// </param>
internal readonly record struct NodeLevels(ulong Direct, ulong Relayed)
{
    public ulong All => Direct | Relayed;

    public static NodeLevels For(int uplink, int farDownlink, int direct)
    {
        int relayed = Math.Max(0, Math.Min(uplink, farDownlink) - direct);
        return new NodeLevels(BitMatrix.Band(0, direct), BitMatrix.Band(uplink - relayed, relayed));
    }
}
