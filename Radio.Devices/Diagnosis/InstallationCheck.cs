using Radio.Devices.Soapy.Binding;

namespace Radio.Devices.Diagnosis;

/// <summary>Looks for the SoapySDR library, its modules and, when asked, their boards.</summary>
internal static class InstallationCheck
{
    /// <summary>The keys that tell one board from another, best first.</summary>
    private static readonly string[] Addresses = ["uri", "serial", "addr", "hostname"];

    public static IReadOnlyList<Finding> Run(bool needsBoards, bool search, Action<string> warn)
    {
        string library;
        try
        {
            library = SoapyLibrary.Load();
        }
        catch (RunFailedException missing)
        {
            return [needsBoards || search
                ? new Finding("library", Verdict.Problem, missing.Message)
                : new Finding("library", Verdict.Note, $"{missing.Message} Loopback works without it.")];
        }

        List<Finding> findings = [new("library", Verdict.Ok, $"SoapySDR {SoapyLibrary.Version} ({library})")];
        string[] modules = SoapyLibrary.Modules;
        findings.AddRange(modules.Select(module => new Finding("modules", Verdict.Ok, module)));
        if (modules.Length == 0)
        {
            findings.Add(new("modules", Verdict.Note, "None is installed. Each kind of board needs its own, such as soapysdr-module-uhd or soapysdr-module-hackrf."));
        }

        findings.AddRange(search ? Search(warn) : [new("boards", Verdict.Note, "Not searched for. --search does that, and some drivers then broadcast on the network.")]);
        return findings;
    }

    private static IEnumerable<Finding> Search(Action<string> warn)
    {
        using SoapyLog log = new(warn);
        Dictionary<string, string>[] boards = SoapyLibrary.Search();
        return boards.Length == 0
            ? [new Finding("boards", Verdict.Note, "None was found. Check cables and power, that the board's module is installed, and your right to use USB devices.")]
            : boards.Select(board => new Finding("boards", Verdict.Ok, Describe(board)));
    }

    /// <summary>A line that can go into a profile as it is.</summary>
    private static string Describe(Dictionary<string, string> board)
    {
        IEnumerable<string> keys = Addresses.FirstOrDefault(board.ContainsKey) is { } address ? ["driver", address] : board.Keys.Except(["label"]);
        string arguments = string.Join(',', keys.Select(key => $"{key}={board.GetValueOrDefault(key)}"));
        return $"device = \"{arguments}\"" + (board.TryGetValue("label", out string? label) ? $"  # {label}" : "");
    }
}
