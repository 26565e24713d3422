namespace Catalog.Infrastructure.Storage;

internal static class Disks
{
    /// <summary>Throws unless a folder has some room, and a file can be written there.</summary>
    /// <param name="what">What to call the folder. Its path is nothing for a client to know.</param>
    public static void RequireRoom(string folder, long bytes, string what)
    {
        try
        {
            // Some network file systems give no size at all.
            var disk = OperatingSystem.IsWindows() ? null : new DriveInfo(folder);
            if (disk is { TotalSize: > 0 } && disk.AvailableFreeSpace < bytes)
            {
                throw new StorageUnavailableException($"The disk of the {what} is full.");
            }

            // Free space does not show a quota, a lack of inodes or a volume that has turned read-only.
            using var probe = File.Create(Path.Combine(folder, $".probe-{Guid.NewGuid():N}"), 1, FileOptions.DeleteOnClose);
            probe.WriteByte(0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StorageUnavailableException($"The {what} cannot be written. Its disk may be full or read-only.", error);
        }
    }
}
