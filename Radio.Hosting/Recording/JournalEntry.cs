using System.Runtime.InteropServices;

namespace Radio.Hosting.Recording;

/// <summary>What a journal notes: the calls on a node's payload, and a station's decisions by the wall clock.</summary>
internal enum JournalCall
{
    /// <summary>The source handed over Count bytes, which follow the entry.</summary>
    Read = 1,

    /// <summary>The source said that it had ended, after denying it Count times since the last read.</summary>
    Ended = 2,

    /// <summary>The sink took all of the Count bytes offered.</summary>
    TookAll = 3,

    /// <summary>The sink had room for only Count bytes.</summary>
    TookPart = 4,

    /// <summary>Count decisions by the wall clock went one way, at first "no", and the next went the other.</summary>
    Turned = 5,
}

/// <summary>A journal interleaves three sequences, each of which is replayed by itself.</summary>
internal enum JournalTrack
{
    Source,
    Sink,
    Timing,
}

/// <summary>One entry of a journal: three little-endian 32-bit numbers.</summary>
/// <param name="Call">What happened.</param>
/// <param name="Count">See <see cref="JournalCall"/>.</param>
/// <param name="Crc">The CRC-32 of the bytes that follow a read, or of all that the sink has taken so far.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct JournalEntry(JournalCall Call, int Count, uint Crc = 0)
{
    public const int Bytes = 12;
    public const int MostReadBytes = 1 << 20;

    /// <summary>A journal's first line, which ends with its version.</summary>
    public static ReadOnlySpan<byte> Signature => "relaysdr journal 1\n"u8;

    public JournalTrack Track => Call switch
    {
        JournalCall.Read or JournalCall.Ended => JournalTrack.Source,
        JournalCall.Turned => JournalTrack.Timing,
        _ => JournalTrack.Sink,
    };
}
