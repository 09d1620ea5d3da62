using System.CommandLine;
using Radio.Devices;

namespace Radio.Cli;

/// <summary>The command tree, and the rule that turns failures into exit codes.</summary>
internal static class Tool
{
    public static int Run(string[] arguments)
    {
        RootCommand root = new("A two-way relay radio: two nodes exchange data through a full-duplex relay.");
        foreach (Command command in Commands())
        {
            root.Subcommands.Add(command);
        }

        ParseResult parsed = root.Parse(arguments);
        try
        {
            return parsed.Errors.Count > 0
                ? throw new BadInputException($"{parsed.Errors[0].Message} See 'relaysdr --help'.")
                : parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (Exception error) when (error is BadInputException or RunFailedException)
        {
            Console.Error.WriteLine($"relaysdr: {error.Message}");
            return error is BadInputException ? 2 : 1;
        }
    }

    private static Command[] Commands() =>
    [
    ];
}
