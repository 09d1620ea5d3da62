namespace Radio.Hosting.Files;

/// <summary>Output grows under a hidden name, and takes its final name only when it is whole.</summary>
internal static class Staging
{
    public static string NewPathIn(string folder) =>
        Path.Combine(folder, $".relaysdr-{Random.Shared.NextInt64():x16}.partial");

    /// <summary>Replaces the final file, or the file that it links to, and keeps that file's permissions.</summary>
    public static void Commit(string stagedPath, string finalPath)
    {
        string target = Paths.Resolve(finalPath);
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(stagedPath, File.GetUnixFileMode(target));
        }

        File.Move(stagedPath, target, overwrite: true);
    }

    /// <summary>Removes a staged file or folder. A failure here must not hide the one that is being reported.</summary>
    public static void Discard(string stagedPath)
    {
        try
        {
            if (Directory.Exists(stagedPath))
            {
                Directory.Delete(stagedPath, recursive: true);
            }
            else
            {
                File.Delete(stagedPath);
            }
        }
        catch (Exception error) when (FileChecks.IsFileError(error))
        {
            // Its name says what it is.
        }
    }
}
