using System.CommandLine;
using Radio.Cli.Commands;
using Radio.Link.Hosting;

namespace Radio.Cli;

/// <summary>The command tree.</summary>
internal static class Tool
{
    public static int Run(string[] arguments)
    {
        RootCommand root = new("A two-way relay radio: two nodes exchange data through a full-duplex relay.");
        foreach (Command command in Commands())
        {
            root.Subcommands.Add(command);
        }

        return EntryPoint.Run(root, arguments);
    }

    private static Command[] Commands() =>
    [
        BoundsCommand.Create(),
        DeterministicCommand.Create(),
        SweepCommand.Create(),
        ReportCommand.Create(),
        CancelCommand.Create(),
        ReplayCommand.Create(),
    ];
}
