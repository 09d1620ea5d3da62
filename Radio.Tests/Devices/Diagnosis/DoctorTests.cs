using System.Diagnostics;
using System.Text.Json;
using Radio.Devices.Diagnosis;
using Radio.Devices.Soapy.Binding;
using Radio.Tests.Devices.Soapy;
using Radio.Tests.Stations;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Devices.Diagnosis;

[Collection(nameof(TestModule))]
public class DoctorTests
{
    [SkippableFact]
    public void ReceivesButNeverTouchesTheTransmitter()
    {
        using TestBench bench = new(air: "sample_rate = 1e5");
        List<Finding> findings = Examine(bench);

        Assert.DoesNotContain(findings, finding => finding.Verdict == Verdict.Problem);
        Assert.Contains("rx on", bench.Events);
        Assert.Equal(["tx gain 0"], bench.TransmitEvents);
        Assert.DoesNotContain(findings, finding => finding.Message.Contains("serial=42", StringComparison.Ordinal));
    }

    [SkippableTheory]
    [InlineData("duplex=0", "tx_gain = 99\nrx_antenna = 'X'", 3, "half duplex")]
    [InlineData("faults=overflow:50000:10", "", 1, "Lower sample_rate")]
    [InlineData("quirk=absent", "", 1, "cannot be opened")]
    public void ListsEveryProblem(string board, string keys, int count, string first)
    {
        using TestBench bench = new(board, keys, "sample_rate = 1e5");
        Finding[] problems = [.. Examine(bench).Where(finding => finding.Verdict == Verdict.Problem)];

        Assert.Equal(count, problems.Length);
        Assert.Contains(first, problems[0].Message);
    }

    [SkippableFact]
    public void ASearchGivesLinesForAProfile()
    {
        TestModule.Require();

        IReadOnlyList<Finding> findings = InstallationCheck.Run(needsBoards: false, search: true, _ => { });

        Finding board = Assert.Single(findings, finding => finding.Section == "boards");
        Assert.Equal("device = \"driver=testboard,serial=42\"  # A test board", board.Message);
    }

    [Theory]
    [InlineData("loopback", 0, "note")]
    [InlineData("usrp-b200", 1, "problem")]
    public void OnlyBoardsNeedTheLibrary(string profile, int exitCode, string verdict)
    {
        using ScratchFolder empty = new();
        string tool = Path.Combine(AppContext.BaseDirectory, "relaysdr.dll");
        ProcessStartInfo start = new("dotnet", [tool, "doctor", "--json", "--profile", profile])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [SoapyLibrary.PathVariable] = empty["absent.so"] },
        };
        using Process doctor = Process.Start(start);
        using var report = JsonDocument.Parse(doctor.StandardOutput.ReadToEnd());
        doctor.WaitForExit();

        JsonElement library = report.RootElement.GetProperty("findings")[0];
        Assert.Equal((exitCode, verdict), (doctor.ExitCode, library.GetProperty("verdict").GetString()));
        Assert.Contains("Install it", library.GetProperty("message").GetString());
    }

    private static List<Finding> Examine(TestBench bench) =>
        [.. Doctor.Examine(bench.Profile, [Station.A], search: false, _ => { }, default)];
}
