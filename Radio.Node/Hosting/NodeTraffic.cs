using Radio.Devices;
using Radio.Hosting.Files;
using Radio.Theory;

namespace Radio.Node.Hosting;

/// <summary>What a node is asked to carry: files and pipes, generated traffic, or IP packets.</summary>
internal sealed record NodeTraffic
{
    /// <summary>
    /// The test traffic's own seed. It has nothing to do with the medium's, which no station may know.
    /// </summary>
    public const long DefaultSeed = 1;

    public string? SendPath { get; init; }

    public string? ReceivePath { get; init; }

    public GeneratedTraffic? Generated { get; init; }

    public long Seed { get; init; } = DefaultSeed;

    public string? TunName { get; init; }

    public bool CarriesFiles => Generated is null && TunName is null;

    /// <summary>The name of what a node receives, in an --out folder.</summary>
    public static string ReceivedFileName(Station node) =>
        node == Station.A ? "received-by-a.bin" : "received-by-b.bin";

    public void RequireOneKind()
    {
        bool files = SendPath is not null || ReceivePath is not null;
        if ((files && !CarriesFiles) || (Generated is not null && TunName is not null))
        {
            throw new BadInputException(
                "A node carries one kind of traffic. Choose --send and --receive, or --seconds, or --tun, " +
                "or --follow.");
        }

        if (SendPath is not null)
        {
            FileChecks.RequireReadable(SendPath, "--send");
        }
    }
}

internal enum GeneratedTraffic
{
    /// <summary>Seeded bytes that fill the link, checked at the far end.</summary>
    Test,

    /// <summary>Time stamps that leave the link nearly idle.</summary>
    Latency,
}
