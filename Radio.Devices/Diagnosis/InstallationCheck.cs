using Radio.Devices.Soapy.Binding;

namespace Radio.Devices.Diagnosis;

/// <summary>Looks for the SoapySDR library, its modules and, when asked, their boards.</summary>
internal static class InstallationCheck
{
    private const string NoModule =
        "None is installed. Each kind of board needs its own, such as soapysdr-module-uhd or soapysdr-module-hackrf.";

    private const string NoSearch =
        "Not searched for. --search does that, and some drivers then broadcast on the network.";

    private const string NoBoard =
        "None was found. Check cables and power, that the board's module is installed, and your right to use USB devices. "
        + "A USRP B200 is found only after uhd_images_downloader has fetched its firmware.";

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
            findings.Add(new("modules", Verdict.Note, NoModule));
        }

        findings.AddRange(search ? Describe(FoundBoard.Search(warn)) : [new("boards", Verdict.Note, NoSearch)]);
        return findings;
    }

    public static IEnumerable<Finding> Describe(IReadOnlyList<FoundBoard> boards) => boards
        .Select(board => new Finding("boards", Verdict.Ok, board.Line("device")))
        .DefaultIfEmpty(new Finding("boards", Verdict.Note, NoBoard));
}
