using System.Diagnostics;
using System.Globalization;
using Catalog.Infrastructure;

namespace Catalog.Cli.Postgres;

/// <summary>
/// Runs PostgreSQL's own programs on one cluster. They refuse root, so for root they run as the postgres account.
/// </summary>
internal sealed class PostgresTools
{
    /// <summary>In an argument, stands for the cluster's folder as the server reaches it.</summary>
    public const string Cluster = "{cluster}";

    private const string BinSetting = "CATALOG_POSTGRES_BIN";
    private static readonly bool AsPostgres = OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess;

    private readonly string _bin;
    private readonly string _cluster;

    public PostgresTools(Settings settings, string cluster)
    {
        _cluster = cluster;
        var versionFile = Path.Combine(_cluster, "PG_VERSION");
        var version = File.Exists(versionFile) ? File.ReadAllText(versionFile).Trim() : null;
        _bin = Path.GetFullPath(settings.Text(BinSetting) ?? FindBin(version));
        if (!HasInitdb(_bin))
        {
            throw new SettingException(BinSetting, $"{BinSetting} must be the folder of initdb, and {_bin} has none.");
        }
    }

    /// <summary>Lets the account that runs the server own a file or folder.</summary>
    public static async Task GiveToServerAsync(string path)
    {
        if (AsPostgres && await RunAsync(["chown", "-R", "postgres:", path]) is (not 0, var output))
        {
            throw new SettingException(
                Settings.Data, $"As root, PostgreSQL runs as the user postgres, and {path} cannot be given to it: {output}");
        }
    }

    /// <summary>Runs a program with PGDATA set to the cluster.</summary>
    public async Task<(int ExitCode, string Output)> RunAsync(string program, string[] arguments, string? input = null)
    {
        string[] Command(string data) =>
            [Path.Combine(_bin, program), .. arguments.Select(argument => argument.Replace(Cluster, data))];
        if (!AsPostgres)
        {
            return await RunAsync(Command(_cluster), _cluster, input);
        }

        string[] asPostgres = ["setpriv", "--reuid=postgres", "--regid=postgres", "--init-groups"];
        if (await RunAsync([.. asPostgres, "test", "-x", _cluster]) is (0, _))
        {
            return await RunAsync([.. asPostgres, .. Command(_cluster)], _cluster, input);
        }

        // The cluster lies under a folder closed to postgres, such as root's home. Rather than open that up, we hand the
        // server a descriptor of the cluster's folder, through which it reaches that folder and no other.
        const string Descriptor = "/proc/self/fd/9";
        return await RunAsync(
            ["sh", "-c", "exec \"$@\" 9<\"$0\"", _cluster, .. asPostgres, .. Command(Descriptor)], Descriptor, input);
    }

    private static async Task<(int ExitCode, string Output)> RunAsync(string[] command, string? data = null, string? input = null)
    {
        // Closing the terminal must not cut short the start or the stop of the server, which would leave it running.
        command = OperatingSystem.IsLinux() ? ["nohup", .. command] : command;
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Path.GetPathRoot(AppContext.BaseDirectory),
        };
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("PG", StringComparison.Ordinal)).ToList())
        {
            start.Environment.Remove(name);
        }

        start.Environment["PGDATA"] = data;
        start.Environment["LC_ALL"] = "C";

        using var process = Process.Start(start)!;
        await process.StandardInput.WriteAsync(input);
        process.StandardInput.Close();
        var output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return (process.ExitCode, string.Concat(output).Trim());
    }

    private static bool HasInitdb(string folder) =>
        File.Exists(Path.Combine(folder, OperatingSystem.IsWindows() ? "initdb.exe" : "initdb"));

    /// <summary>The programs of the version that made the cluster, or else of the newest one that has PostGIS.</summary>
    private static string FindBin(string? version)
    {
        const string Debian = "/usr/lib/postgresql";
        var packaged = (Directory.Exists(Debian) ? Directory.GetDirectories(Debian) : [])
            .Select(folder => Path.GetFileName(folder))
            .Where(major => version is null || major == version)
            .Where(major => File.Exists($"/usr/share/postgresql/{major}/extension/postgis.control"))
            .OrderByDescending(major => double.Parse(major, CultureInfo.InvariantCulture))
            .Select(major => $"{Debian}/{major}/bin");
        var onPath = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return packaged.Concat(onPath).FirstOrDefault(HasInitdb)
            ?? throw new SettingException(
                BinSetting,
                $"PostgreSQL {version ?? "15 or later"} with PostGIS is not installed. Install it "
                + "(Debian, Ubuntu: apt install postgresql-postgis; macOS: brew install postgis), "
                + $"set {BinSetting} to the folder of its initdb, or set {Settings.Database} to use another server.");
    }
}
