using System.CommandLine;
using Radio.Devices;

namespace Radio.Hosting;

/// <summary>Runs a command line, and turns every failure into a line on standard error and an exit code.</summary>
internal static class EntryPoint
{
    /// <summary>A program's main: a failure on a thread that nobody watches is reported like any other.</summary>
    public static int Start(Func<int> program)
    {
        AppDomain.CurrentDomain.UnhandledException += (_, thrown) => Environment.Exit(Report((Exception)thrown.ExceptionObject));
        return program();
    }

    public static int Run(RootCommand root, string[] arguments)
    {
        try
        {
            // A file may be called "@home", so no argument names a response file.
            ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
            return parsed.Errors.Count > 0
                ? throw new BadInputException(Describe(parsed))
                : parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (Exception error)
        {
            return Report(error);
        }
    }

    private static string Describe(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string cause = parsed.UnmatchedTokens is [string unknown, ..] ? $"Unknown command, option or argument '{unknown}'." : parsed.Errors[0].Message;
        string help = command is RootCommand ? command.Name : $"{parsed.RootCommandResult.Command.Name} {command.Name}";
        return $"{string.Join(' ', cause.Split(['\r', '\n', '\t'], StringSplitOptions.RemoveEmptyEntries))} See '{help} --help'.";
    }

    private static int Report(Exception error)
    {
        Failure failure = Failure.From(error);
        Log.Line($"relaysdr: {failure.Message}");
        return failure.ExitCode;
    }
}
