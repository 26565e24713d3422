using Catalog.Infrastructure.Fetching;

namespace Catalog.Cli.Export;

/// <summary>A file takes its name only when whole, so a broken export never passes for a complete one or replaces it.</summary>
internal static class WholeFile
{
    public static async Task WriteAsync(string path, Func<Stream, Task> write)
    {
        var partial = $"{path}.partial";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            await using (var file = File.Create(partial, 1 << 16))
            {
                await write(file);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw IoFaults.Unwritable("--output", path, error);
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }
}
