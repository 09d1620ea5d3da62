using System.ComponentModel;
using System.Diagnostics;
using Radio.Devices;
using Radio.Devices.Soapy.Binding;
using Radio.Tests.Support;

namespace Radio.Tests.Devices.Soapy;

/// <summary>Builds test-module.cpp and loads it into the real libSoapySDR, which then loads no other module.</summary>
internal static class TestModule
{
    private static readonly Lazy<string> Obstacle = new(BuildAndLoad);

    public static string Folder { get; } = Path.Combine(AppContext.BaseDirectory, "soapy-module");

    /// <summary>Skips the calling test where the library or the compiler is missing; in CI that is a failure.</summary>
    public static void Require()
    {
        bool inCi = string.Equals(Environment.GetEnvironmentVariable("CI"), "true", StringComparison.OrdinalIgnoreCase);
        Assert.False(inCi && Obstacle.Value is not null, Obstacle.Value);
        Skip.If(Obstacle.Value is not null, Obstacle.Value);
    }

    private static string BuildAndLoad()
    {
        string sources = Path.Combine(SharedFiles.ProjectRoot, "Radio.Tests", "Devices", "Soapy");
        string source = Path.Combine(sources, "test-module.cpp");
        DateTime newest = Directory.GetFiles(sources, "*pp").Max(File.GetLastWriteTimeUtc);
        string module = Path.Combine(Directory.CreateDirectory(Folder).FullName, "libtestboard.so");
        try
        {
            SoapyLibrary.Load();
            if (File.GetLastWriteTimeUtc(module) < newest && Compile(source, module) is { } errors)
            {
                Assert.True(errors.Contains("SoapySDR/Device.hpp", StringComparison.Ordinal), errors);
                return "The test module needs SoapySDR's headers (libsoapysdr-dev).";
            }
        }
        catch (RunFailedException missing)
        {
            return missing.Message;
        }
        catch (Win32Exception)
        {
            return "The test module needs g++.";
        }

        SoapyLibrary.LoadModule(module);
        return null;
    }

    private static string Compile(string source, string module)
    {
        string[] arguments = ["-std=c++17", "-shared", "-fPIC", source, "-o", module, "-lSoapySDR"];
        using Process compiler = Process.Start(new ProcessStartInfo("g++", arguments) { RedirectStandardError = true });
        string errors = compiler.StandardError.ReadToEnd();
        compiler.WaitForExit();
        return compiler.ExitCode == 0 ? null : errors;
    }
}
