namespace Catalog.Infrastructure.Storage;

/// <summary>Temporary files, private to this user. Those that a killed process leaves behind, a later one removes.</summary>
internal static class ScratchFiles
{
    private const string Prefix = "catalog-scratch-";

    /// <summary>Far longer than a step may read a file, or an upload may pause.</summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromHours(2);

    /// <summary>A new empty file that goes when it is closed, unless it is to be kept.</summary>
    public static FileStream Create(bool keep)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            BufferSize = 0,
            Options = keep ? FileOptions.None : FileOptions.DeleteOnClose,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        try
        {
            return new(Path.Combine(Path.GetTempPath(), $"{Prefix}{Guid.NewGuid():N}"), options);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StorageUnavailableException("The temporary folder cannot be written. Check TMPDIR.", error);
        }
    }

    public static void RemoveAbandoned()
    {
        foreach (var file in new DirectoryInfo(Path.GetTempPath()).EnumerateFiles($"{Prefix}*"))
        {
            if (DateTime.UtcNow - file.LastWriteTimeUtc > Abandoned)
            {
                TryDelete(file);
            }
        }
    }

    private static void TryDelete(FileInfo file)
    {
        try
        {
            file.Delete();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is another user's.
        }
    }
}
