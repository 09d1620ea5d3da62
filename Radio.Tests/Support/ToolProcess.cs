using System.Diagnostics;
using System.Text;
using Radio.Tests.Stations;

namespace Radio.Tests.Support;

/// <summary>A program that a test has started: by default relaysdr, as built beside the tests.</summary>
internal sealed class ToolProcess : IDisposable
{
    /// <summary>Only a hang takes this long, however busy the computer.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process _process;
    private readonly StringBuilder _errors = new();
    private Task<byte[]> _output;

    public ToolProcess(params string[] arguments)
        : this(Built("relaysdr"), arguments)
    {
    }

    private ToolProcess(string program, IEnumerable<string> arguments)
    {
        _process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        _process.ErrorDataReceived += (_, line) =>
        {
            lock (_errors)
            {
                _errors.Append(line.Data is null ? "" : line.Data + "\n");
            }
        };
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public Stream Input => _process.StandardInput.BaseStream;

    /// <summary>Standard output as it comes, for a test that does not use <see cref="Output"/>.</summary>
    public Stream OutputStream => _process.StandardOutput.BaseStream;

    /// <summary>All of standard output, after <see cref="Exit"/>.</summary>
    public byte[] Output => _output.Result;

    public string OutputText => Encoding.UTF8.GetString(Output);

    public string Errors
    {
        get
        {
            lock (_errors)
            {
                return _errors.ToString();
            }
        }
    }

    public static string Built(string name) =>
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? name + ".exe" : name);

    public static ToolProcess Of(string program, params string[] arguments) => new(program, arguments);

    /// <summary>Finds a program on the path. Without it the test is skipped, or fails where CI=true.</summary>
    public static string Require(params string[] names)
    {
        string[] onPath = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator);
        string[] folders = [.. onPath, "/usr/sbin", "/sbin"];
        IEnumerable<string> places = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name)));
        string found = places.FirstOrDefault(File.Exists);
        string reason = $"{names[0]} is not installed.";
        Assert.False(found is null && Environment.GetEnvironmentVariable("CI") == "true", reason);
        Skip.If(found is null, reason);
        return found;
    }

    public static void Signal(int processId, string name)
    {
        using ToolProcess kill = Of("sh", "-c", $"kill -s {name} {processId}");
        kill.Exit(0);
    }

    public static void WaitUntil(Func<bool> condition, Func<string> failure)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            Assert.True(waited.Elapsed < Patience, failure());
        }
    }

    public void WaitForLog(string text)
    {
        WaitUntil(() => Errors.Contains(text) || _process.HasExited, () => $"'{text}' was never logged:\n{Errors}");
        if (_process.HasExited)
        {
            _process.WaitForExit();
        }

        Assert.True(Errors.Contains(text), $"It ended without logging '{text}':\n{Errors}");
    }

    public int Exit()
    {
        _output ??= Task.Run(async () =>
        {
            using var all = new MemoryStream();
            await (OutputStream.CanRead ? OutputStream : Stream.Null).CopyToAsync(all);
            return all.ToArray();
        });
        Assert.True(_process.WaitForExitAsync().Wait(Patience), $"It did not end:\n{Errors}");
        return _process.ExitCode;
    }

    public void Exit(int expectedCode)
    {
        int code = Exit();
        Assert.True(code == expectedCode, $"Exit code {code}, not {expectedCode}:\n{Errors}");
        Assert.DoesNotContain("   at ", Errors);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit(Patience);
        _process.Dispose();
    }
}
