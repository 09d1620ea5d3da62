using System.Reflection;
using System.Runtime.InteropServices;

namespace Radio.Devices.Soapy.Binding;

/// <summary>Finds and loads libSoapySDR, which only a profile with boards needs.</summary>
internal static unsafe class SoapyLibrary
{
    /// <summary>This environment variable names the library's file, where it lies in an unusual place.</summary>
    public const string PathVariable = "RELAYSDR_SOAPY_LIBRARY";

    private const string OrName = $"or set {PathVariable} to its file";

    private static readonly Lazy<string> Loaded = new(Find);

    public static string Version => AfterLoading(() => NativeResults.Borrow(Native.GetLibVersion()));

    /// <summary>The module files on the search path. Listing them loads none.</summary>
    public static string[] Modules =>
        AfterLoading(() => NativeResults.Take(Native.ListModules(out nuint length), length));

    /// <summary>Gives the name under which the library was found, or throws with the cure.</summary>
    public static string Load() => Loaded.Value;

    /// <summary>
    /// Loads one module. Called before any board is opened, it keeps the library from loading all the others.
    /// </summary>
    public static void LoadModule(string path)
    {
        if (AfterLoading(() => NativeResults.Take(Native.LoadModule(path))) is { Length: > 0 } error)
        {
            throw new RunFailedException($"The SoapySDR module '{path}' cannot be loaded: {error}");
        }
    }

    /// <summary>
    /// Asks the named driver, or else every one, for its boards. Some broadcast on the network to do so.
    /// </summary>
    public static Dictionary<string, string>[] Search(string arguments = "") =>
        AfterLoading(() => NativeResults.Take(Native.EnumerateStrArgs(arguments, out nuint length), length));

    private static T AfterLoading<T>(Func<T> call)
    {
        Load();
        return call();
    }

    private static string Find()
    {
        string? chosen = Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } path ? path : null;
        foreach (string name in chosen is null ? UsualNames() : [chosen])
        {
            bool loaded = NativeLibrary.TryLoad(name, out nint handle);
            if (loaded && NativeLibrary.TryGetExport(handle, "SoapySDR_getABIVersion", out nint getAbi))
            {
                string abi = NativeResults.Borrow(((delegate* unmanaged[Cdecl]<nint>)getAbi)());
                if (abi.Split('-')[0] != "0.8")
                {
                    throw new RunFailedException(
                        $"'{name}' is SoapySDR {abi}, and RelaySdr needs 0.8. Install that, {OrName}.");
                }

                nint Resolve(string library, Assembly caller, DllImportSearchPath? path) =>
                    library == Native.Library ? handle : 0;
                NativeLibrary.SetDllImportResolver(typeof(Native).Assembly, Resolve);
                return name;
            }
        }

        string place = chosen is null ? "" : $" at '{chosen}'";
        throw new RunFailedException(
            $"Boards need the SoapySDR 0.8 library, which was not found{place}.\n"
            + $"Install it ({InstallHint()}), {OrName}.");
    }

    private static string InstallHint() =>
        OperatingSystem.IsWindows() ? "with radioconda or PothosSDR"
        : OperatingSystem.IsMacOS() ? "brew install soapysdr"
        : "apt install --no-install-recommends libsoapysdr0.8";

    private static IEnumerable<string> UsualNames()
    {
        if (OperatingSystem.IsWindows())
        {
            string[] folders =
            [
                "",
                Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ProgramFiles), "PothosSDR", "bin"),
                Path.Combine(
                    Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), "radioconda", "Library", "bin"),
            ];
            return folders.Select(folder => Path.Combine(folder, "SoapySDR.dll"));
        }

        string[] names = OperatingSystem.IsMacOS()
            ? ["libSoapySDR.0.8.dylib", "libSoapySDR.dylib"]
            : ["libSoapySDR.so.0.8", "libSoapySDR.so.0.8-3", "libSoapySDR.so.0.8-2", "libSoapySDR.so"];
        string[] prefixes = OperatingSystem.IsMacOS()
            ? ["", "/opt/homebrew/lib/", "/usr/local/lib/", "/opt/local/lib/"]
            : ["", "/usr/local/lib/"];
        return prefixes.SelectMany(prefix => names.Select(name => prefix + name));
    }
}
