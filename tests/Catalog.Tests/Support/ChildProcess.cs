using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using CliWrap;

namespace Catalog.Tests.Support;

/// <summary>A real process that a test or a benchmark starts, reads and signals. Disposing of it kills it.</summary>
internal sealed class ChildProcess : IDisposable
{
    private readonly StringBuilder _output = new();
    private readonly TaskCompletionSource _endOfInput = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _kill = new();
    private readonly CommandTask<CommandResult> _run;

    public ChildProcess(string program, params string[] arguments)
        : this(Programs.Command(program, arguments))
    {
    }

    public ChildProcess(Command command) => _run = command
        .WithStandardInputPipe(PipeSource.Create((_, cancellation) => _endOfInput.Task.WaitAsync(cancellation)))
        .WithStandardOutputPipe(PipeTarget.ToDelegate(Collect))
        .WithStandardErrorPipe(PipeTarget.ToDelegate(Collect))
        .ExecuteAsync(_kill.Token);

    public int Id => _run.ProcessId;

    /// <summary>True even while a child of the process still holds its output open.</summary>
    public bool HasExited => Read(process => process.HasExited, whenEnded: true);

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

    public static Task SignalAsync(string signal, params IEnumerable<int> ids) =>
        Programs.OutputAsync("sh", "-c", $"kill -{signal} {string.Join(' ', ids)}");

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

    /// <summary>A file of /proc/ID; empty if there is no such process.</summary>
    public static string ReadProc(int id, string name)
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

    /// <summary>Waits for output that matches, and returns the pattern's first group.</summary>
    public async Task<string> WaitForAsync(string pattern)
    {
        await Eventually.Async(() => Task.FromResult(Output), output => Regex.IsMatch(output, pattern) || _run.Task.IsCompleted);
        var match = Regex.Match(Output, pattern);
        if (!match.Success)
        {
            throw new InvalidOperationException($"The process ended without printing '{pattern}':\n{Output}");
        }

        return match.Groups[1].Value;
    }

    public void CloseInput() => _endOfInput.TrySetResult();

    public async Task<int> ExitCodeAsync() => (await _run.Task.WaitAsync(TimeSpan.FromMinutes(3))).ExitCode;

    /// <summary>
    /// Signals until the process is dead: the runtime catches the first SIGABRT, and counts on abort() to repeat it.
    /// </summary>
    public async Task KillAsync(string signal = "KILL")
    {
        while (!HasExited)
        {
            await Programs.RunAsync("sh", "-c", $"kill -{signal} {Id}");
            await Task.Delay(100);
        }
    }

    public TimeSpan CpuTime() => Read(process => process.TotalProcessorTime, whenEnded: TimeSpan.Zero);

    public long ResidentBytes() => Read(process => process.WorkingSet64, whenEnded: 0);

    /// <summary>The most memory that the process has held. The system forgets that when it ends, and then this is 0.</summary>
    public long PeakBytes() => Read(process => process.PeakWorkingSet64, whenEnded: 0);

    /// <summary>Watches the process to its end, and returns the last peak seen.</summary>
    public long WatchPeakBytes(TimeSpan interval)
    {
        var peak = 0L;
        while (!_run.Task.Wait(interval))
        {
            peak = Math.Max(peak, PeakBytes());
        }

        return peak;
    }

    public void Dispose()
    {
        _kill.Cancel();
        Task.WaitAny([_run.Task], TimeSpan.FromSeconds(10));
    }

    private T Read<T>(Func<Process, T> read, T whenEnded)
    {
        if (_run.Task.IsCompleted)
        {
            return whenEnded;
        }

        try
        {
            using var process = Process.GetProcessById(Id);
            return read(process);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or Win32Exception)
        {
            return whenEnded;
        }
    }

    private void Collect(string line)
    {
        lock (_output)
        {
            _output.AppendLine(line);
        }
    }
}
