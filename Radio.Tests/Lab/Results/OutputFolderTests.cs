using Radio.Devices;
using Radio.Lab.Results;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Lab.Results;

public sealed class OutputFolderTests : IDisposable
{
    private static readonly string Released = Path.Combine(
        SharedFiles.ProjectRoot, "Radio.Tests", "Compatibility", "format-1");

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("run", "run report")]
    [InlineData("sweep", "")]
    public void AFolderIsOpenOnlyToTheCommandThatFilledIt(string filledBy, string allowed)
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Released, filledBy)))
        {
            File.Copy(file, _folder[Path.GetFileName(file)]);
        }

        Assert.Equal(allowed, Allowed());
        OutputFolder.RequireRoomForReport(_folder.Root, [_folder.Root, _folder[ResultFile.Name]]);
    }

    [Theory]
    [InlineData("results.csv", "h1,h2,h3,h4,my notes\n", "bounds cancel node")]
    [InlineData("summary.csv", "mine", "bounds cancel node")]
    [InlineData("report.html", "<html>mine</html>", "bounds cancel node")]
    [InlineData("figures/rate-ab.pdf", "mine", "bounds cancel node")]
    [InlineData("spectra.png", "mine", "run report sweep bounds node")]
    [InlineData("result.json", "{\"mine\": 1}", "report")]
    [InlineData("result.json", "{\"format\": 1, \"gains_db\": {}}", "report bounds")]
    [InlineData("notes.txt", "mine", "run report sweep bounds cancel node")]
    public void AUsersFileStopsEveryCommandThatWouldReplaceIt(string name, string text, string allowed)
    {
        WholeFile.WriteText(_folder[name], text);
        Assert.Equal(allowed, Allowed());
    }

    private string Allowed()
    {
        (string Name, Action<string> Check)[] commands =
        [
            ("run", OutputFolder.RequireRoomForRun),
            ("report", folder => OutputFolder.RequireRoomForReport(folder, ["elsewhere"])),
            ("sweep", OutputFolder.RequireRoomForSweep),
            ("bounds", folder => OutputFolder.RequireRoomForResult(folder, ResultAuthor.Bounds)),
            ("cancel", folder => OutputFolder.RequireRoomForResult(folder, ResultAuthor.Cancel, "spectra.png")),
            ("node", folder => OutputFolder.RequireRoomForResult(folder, ResultAuthor.Of(Station.A))),
        ];
        bool IsAllowed(Action<string> check) => Record.Exception(() => check(_folder.Root)) is not BadInputException;
        return string.Join(' ', commands.Where(command => IsAllowed(command.Check)).Select(command => command.Name));
    }
}
