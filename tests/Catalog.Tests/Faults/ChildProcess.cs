using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using Catalog.Infrastructure;
using Catalog.Tests.Support;

namespace Catalog.Tests.Faults;

/// <summary>A real process that a test starts, reads and signals. It is killed when the test ends.</summary>
internal sealed class ChildProcess : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Path.GetTempPath(),
        };

        // Settings of the person who runs the tests must not point a test at their own database or bucket.
        Settings.FromEnvironment().Values.Keys.ToList().ForEach(name => start.Environment.Remove(name));
        environment?.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        _process = Process.Start(start)!;
        _process.OutputDataReceived += Collect;
        _process.ErrorDataReceived += Collect;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public string Output
    {
        get
        {
            lock (_output)
            {
                return _output.ToString();
            }
        }
    }

    /// <summary>The built <c>catalog</c> tool, with a short lease so that a dead worker's jobs come back soon.</summary>
    public static ChildProcess Catalog(Settings settings, params string[] arguments)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The fault tests use signals and /proc.");
        var tool = Path.Combine(AppContext.BaseDirectory, "Catalog.Cli.dll");
        var environment = settings.With("CATALOG_JOB_LEASE_SECONDS", "3").With("DOTNET_EnableDiagnostics", "0").Values;
        return new(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [tool, .. arguments], environment);
    }

    /// <summary>Runs a program that must succeed.</summary>
    public static async Task RunAsync(string program, params string[] arguments)
    {
        using var process = new ChildProcess(program, arguments);
        Assert.True(await process.ExitCodeAsync() == 0, $"{program}: {process.Output}");
    }

    public static Task SignalAsync(string signal, params IEnumerable<int> ids) =>
        RunAsync("sh", "-c", $"kill -{signal} {string.Join(' ', ids)}");

    /// <summary>The command line of a process; empty once it has ended, even if nobody has reaped it.</summary>
    public static string CommandLineOf(int id) => ReadProc(id, "cmdline");

    public static List<int> ChildrenOf(int parent) =>
    [
        .. Directory.GetDirectories("/proc")
            .Select(folder => int.TryParse(Path.GetFileName(folder), out var id) ? id : 0)
            .Where(id => ReadProc(id, "status").Contains($"\nPPid:\t{parent}\n", StringComparison.Ordinal)),
    ];

    public static Task GoneAsync(params int[] ids) =>
        Eventually.Async(() => Task.FromResult(string.Concat(ids.Select(CommandLineOf))), alive => alive.Length == 0);

    /// <summary>Waits for output that matches, and returns the pattern's first group.</summary>
    public async Task<string> WaitForAsync(string pattern)
    {
        await Eventually.Async(() => Task.FromResult(Output), output => Regex.IsMatch(output, pattern) || HasExited);
        Assert.Matches(pattern, Output);
        return Regex.Match(Output, pattern).Groups[1].Value;
    }

    public async Task<int> ExitCodeAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(3));
        return _process.ExitCode;
    }

    /// <summary>
    /// Signals until the process is dead: the runtime catches the first SIGABRT, and counts on abort() to repeat it.
    /// </summary>
    public async Task KillAsync(string signal = "KILL")
    {
        while (!HasExited)
        {
            using var kill = new ChildProcess("sh", ["-c", $"kill -{signal} {Id}"]);
            await kill.ExitCodeAsync();
            await Task.Delay(100);
        }
    }

    public long PeakBytes()
    {
        _process.Refresh();
        return _process.PeakWorkingSet64;
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit(TimeSpan.FromSeconds(10));
        _process.Dispose();
    }

    private static string ReadProc(int id, string name)
    {
        try
        {
            return File.ReadAllText($"/proc/{id}/{name}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    private void Collect(object sender, DataReceivedEventArgs line)
    {
        lock (_output)
        {
            _output.AppendLine(line.Data);
        }
    }
}
