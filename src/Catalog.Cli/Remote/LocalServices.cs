using Catalog.Infrastructure;

namespace Catalog.Cli.Remote;

/// <summary>
/// Notes which data folder serves which local port, so that a command given only <c>--url</c> still finds the key.
/// </summary>
internal static class LocalServices
{
    public static void Remember(int port, DataFolder folder)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(NoteOf(port))!);
            File.WriteAllText(NoteOf(port), folder.Root);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // An account with no home can still serve; its commands then need --data.
        }
    }

    /// <summary>The key of the service on a port of this machine, when this user may read it.</summary>
    public static string? FindKey(int port, Settings settings)
    {
        try
        {
            var noted = settings.Text(Settings.Data) is null && File.Exists(NoteOf(port)) ? File.ReadAllText(NoteOf(port)) : null;
            return File.ReadAllText(new DataFolder(settings.With(Settings.Data, noted)).ApiKeyFile).Trim();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string NoteOf(int port) => Path.Combine(DataFolder.DefaultRoot, "ports", $"{port}");
}
