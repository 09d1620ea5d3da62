using Radio.Devices;

namespace Radio.Hosting.Files;

/// <summary>Refuses files and folders that cannot work, before anything starts.</summary>
internal static class FileChecks
{
    public static bool IsFileError(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>The system's reason, without the path that .NET appends to it.</summary>
    public static string Reason(Exception error) => error switch
    {
        UnauthorizedAccessException => "permission denied",
        FileNotFoundException or DirectoryNotFoundException => "no such file or folder",
        _ => error.Message.Split(" : '")[0].TrimEnd('.'),
    };

    public static void RequireReadable(string path, string option)
    {
        switch (Paths.KindOf(path))
        {
            case FileKind.Missing:
                throw new BadInputException(
                    $"{option}: the file '{path}' does not exist or cannot be reached. Check the path.");
            case FileKind.Folder:
                throw new BadInputException(
                    $"{option}: '{path}' is a folder. Name one file, such as an archive of the folder.");
            case FileKind.Regular:
                Probe(
                    () => File.OpenHandle(path, share: FileShare.ReadWrite).Dispose(),
                    $"{option}: cannot read '{path}'",
                    "Check its permissions.");
                break;
        }
    }

    /// <summary>Makes the folder if need be, and proves that a file can be made in it.</summary>
    public static void RequireWritableFolder(string folder, string option)
    {
        if (Paths.KindOf(folder) is FileKind.Regular or FileKind.Stream)
        {
            throw new BadInputException(
                $"{option}: '{folder}' is not a folder. Name a folder; it is made if it does not exist.");
        }

        Probe(
            () => TouchIn(Directory.CreateDirectory(folder).FullName),
            $"{option}: cannot write in the folder '{folder}'",
            "Choose another folder.");
    }

    /// <summary>Proves that the file can be made or replaced, and that it is none of the inputs.</summary>
    public static void RequireWritable(string path, string option, params IEnumerable<string?> inputs)
    {
        FileKind kind = Paths.KindOf(path);
        if (kind == FileKind.Stream)
        {
            return;
        }

        if (kind == FileKind.Folder || Path.EndsInDirectorySeparator(path))
        {
            throw new BadInputException(
                $"{option}: '{path}' is a folder, and a file must go there. Choose another name.");
        }

        bool IsOverwritten(string? input) => input is not (null or Paths.Standard) && Paths.AreSame(input, path);
        if (inputs.FirstOrDefault(IsOverwritten) is { } overwritten)
        {
            throw new BadInputException(
                $"{option}: '{path}' would overwrite the input '{overwritten}'. Write somewhere else.");
        }

        Probe(
            () =>
            {
                TouchIn(Path.GetDirectoryName(Paths.Resolve(path))!);
                if (kind == FileKind.Regular)
                {
                    File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
                }
            },
            $"{option}: cannot write '{path}'",
            "Check that its folder exists and that you may write there.");
    }

    private static void TouchIn(string folder) =>
        File.OpenHandle(
            Staging.NewPathIn(folder),
            FileMode.CreateNew,
            FileAccess.Write,
            options: FileOptions.DeleteOnClose).Dispose();

    private static void Probe(Action attempt, string failure, string cure)
    {
        try
        {
            attempt();
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw new BadInputException($"{failure}: {Reason(error)}. {cure}", error);
        }
    }
}
