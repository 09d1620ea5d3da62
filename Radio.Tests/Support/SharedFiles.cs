namespace Radio.Tests.Support;

/// <summary>Finds the checkout, and the reference material that may stand beside it.</summary>
internal static class SharedFiles
{
    public static string ProjectRoot { get; } = FindRoot();

    /// <summary>The path of a reference file. Skips the calling test where the file is absent.</summary>
    public static string Require(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(ProjectRoot, "..", "shared", relativePath));
        Skip.IfNot(Path.Exists(path), $"The reference file {relativePath} is not beside this checkout.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "RelaySdr.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside a checkout.");
        }

        return folder.FullName;
    }
}
