using System.Security.Cryptography;

namespace Catalog.Infrastructure;

/// <summary>Where one installation keeps its files, its key and, when it has one, its private database.</summary>
internal sealed class DataFolder(Settings settings)
{
    public string Root { get; } = Path.GetFullPath(settings.Text(Settings.Data) ?? DefaultRoot);

    public string Files => Path.Combine(Root, "files");

    /// <summary>The private database, if there is one.</summary>
    public string Postgres => Path.Combine(Root, "postgres");

    public string ApiKeyFile => Path.Combine(Root, "api-key");

    /// <summary>
    /// The folder of a user who names none. Root's is outside its home, which PostgreSQL's account cannot enter.
    /// </summary>
    public static string DefaultRoot => OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess
        ? "/var/lib/catalog"
        : Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "catalog");

    /// <summary>Reads a secret that only this user may see, generating it on first use.</summary>
    public static string Secret(string path)
    {
        if (!File.Exists(path))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            var draft = $"{path}.{Guid.NewGuid():N}";
            var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
            if (!OperatingSystem.IsWindows())
            {
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            }

            using (var writer = new StreamWriter(draft, options))
            {
                writer.WriteLine(RandomNumberGenerator.GetHexString(48, lowercase: true));
            }

            try
            {
                File.Move(draft, path);
            }
            catch (IOException) when (File.Exists(path))
            {
                // Another process that shares the folder was first, and its secret stands.
                File.Delete(draft);
            }
        }

        return File.ReadAllText(path).Trim();
    }
}
