using Radio.Devices;

namespace Radio.Lab.Results;

/// <summary>Keeps other writers out of a folder until disposed of, or until this process dies.</summary>
internal static class FolderClaim
{
    private const int Tries = 100;
    private const int PauseMilliseconds = 20;

    public static IDisposable Take(string directory)
    {
        string path = Path.Combine(Directory.CreateDirectory(directory).FullName, ".lock");
        try
        {
            return File.OpenHandle(
                path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(path))
        {
            throw new BadInputException(
                $"A sweep or a report is still writing in '{directory}'. " +
                "Give each shard and each report its own --out.", error);
        }
    }

    /// <summary>For writers that hold the folder for a moment only.</summary>
    public static IDisposable WaitFor(string directory)
    {
        for (int tries = 1; ; tries++)
        {
            try
            {
                return Take(directory);
            }
            catch (Exception error) when (error is BadInputException or IOException && tries < Tries)
            {
                Thread.Sleep(PauseMilliseconds);
            }
        }
    }
}
