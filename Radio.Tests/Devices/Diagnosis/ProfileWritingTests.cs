using System.Diagnostics;
using Radio.Devices.Profiles;
using Radio.Tests.Devices.Soapy;
using Radio.Tests.Support;

namespace Radio.Tests.Devices.Diagnosis;

[Collection(nameof(TestModule))]
public sealed class ProfileWritingTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Written => _folder["bench.toml"];

    [SkippableFact]
    public void DealsOutTheBoardsAndAsksForTheFrequencies()
    {
        (int exitCode, _) = Write("hackrf uhd hackrf lime", answers: "433.92 MHz\n2.4GHz\n");
        var profile = Profile.Load(Written);

        Assert.Equal(0, exitCode);
        Assert.Equal((433.92e6, 2.4e9, 8e6), (profile.Air.UplinkHz, profile.Air.DownlinkHz, profile.Air.BoardRateHz));
        Assert.Equal("driver=lime,serial=45", profile.A.Receive.Device);
        Assert.Equal("driver=uhd,type=b200,serial=43", profile.B.Transmit.Device);
        Assert.Equal("driver=hackrf,serial=44", profile.Relay.Transmit.Device);
        Assert.Equal("driver=hackrf,serial=42", profile.Relay.Receive.Device);
        Assert.Equal(
            (true, "{ VGA = 47, AMP = 0 }"),
            (profile.Relay.Transmit.SaysAuto, profile.Relay.Transmit.Limit.ToString()));
    }

    [SkippableFact]
    public void OneComputersBoardsGoToTheRoleThatIsNamed()
    {
        (_, string output) =
            Write("hackrf rtlsdr", answers: "", "--role", "b", "--uplink", "2450e6", "--downlink", "915e6");
        var profile = Profile.Load(Written);

        Assert.Equal(("driver=rtlsdr,serial=43", 2e6), (profile.B.Receive.Device, profile.Air.BoardRateHz));
        Assert.Contains("[relay] has no board yet", output);
    }

    [SkippableTheory]
    [InlineData("uhd", "915 MHz\n", 2, "Add --downlink")]
    [InlineData("uhd", "915\n", 2, "The uplink must be a number")]
    [InlineData("hackrf rtlsdr", "915 MHz\n2450 MHz\n", 2, "cannot receive on 2.45 GHz")]
    [InlineData("hackrf", "", 1, "one to send and one to receive")]
    public void WritesNothingWithoutBoardsAndFrequenciesThatFit(
        string boards, string answers, int expectedCode, string expected)
    {
        (int exitCode, string output) = Write(boards, answers);

        Assert.Equal(expectedCode, exitCode);
        Assert.Contains(expected, output);
        Assert.False(File.Exists(Written));
    }

    [SkippableFact]
    public void NeverReplacesAFile()
    {
        File.WriteAllText(Written, "mine");

        Assert.Equal(2, Write("uhd", answers: "").ExitCode);
        Assert.Equal("mine", File.ReadAllText(Written));
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>Runs the tool where it can load no module but ours.</summary>
    private (int ExitCode, string Output) Write(string boards, string answers, params string[] more)
    {
        TestModule.Require();
        string tool = Path.Combine(AppContext.BaseDirectory, "relaysdr.dll");
        ProcessStartInfo start = new("dotnet", [tool, "doctor", "--write", Written, .. more])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["SOAPY_SDR_ROOT"] = _folder.Root,
                ["SOAPY_SDR_PLUGIN_PATH"] = TestModule.Folder,
                ["TEST_BOARDS"] = boards,
            },
        };
        using Process doctor = Process.Start(start);
        doctor.StandardInput.Write(answers);
        doctor.StandardInput.Close();
        string output = doctor.StandardOutput.ReadToEnd() + doctor.StandardError.ReadToEnd();
        doctor.WaitForExit();
        return (doctor.ExitCode, output);
    }
}
