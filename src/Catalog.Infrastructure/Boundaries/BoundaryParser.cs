using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using Catalog.Domain;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>
/// Reads a boundary file in a child process, and ends that process at the limits of memory and time. GDAL, PROJ and SQLite
/// cannot be interrupted, and a crash in them would otherwise take the service with it.
/// </summary>
internal sealed class BoundaryParser(TimeProvider time)
{
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(20);

    /// <summary>How the names begin of the variables that find .NET, GDAL and their data. The process gets no secrets.</summary>
    private static readonly string[] KeptVariables =
    [
        "PATH", "HOME", "XDG_DATA_HOME", "SYSTEMROOT", "LD_", "DYLD_", "DOTNET_", "PROJ_", "GDAL_DATA", "GDAL_DRIVER_PATH",
        GdalLibrary.Setting,
    ];

    /// <summary>The .NET that runs this process, which need not be on the PATH, and the program beside this assembly.</summary>
    internal string[] Command { get; init; } =
    [
        Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet")),
        Path.Combine(AppContext.BaseDirectory, "Catalog.BoundaryParser.dll"),
    ];

    /// <exception cref="InputException">The file is refused, is past a limit, or crashed the process.</exception>
    public async Task<BoundarySet> ReadAsync(byte[] content, BoundaryOptions options, CancellationToken cancellation)
    {
        var started = time.GetTimestamp();
        using var child = Process.Start(StartInfo(content, options))!;
        var exchange = ExchangeAsync(child, content);
        try
        {
            while (await Task.WhenAny(exchange, Task.Delay(CheckInterval, time, cancellation)) != exchange)
            {
                cancellation.ThrowIfCancellationRequested();
                if (time.GetElapsedTime(started).TotalSeconds > options.MaxSeconds)
                {
                    throw PastLimit($"{options.MaxSeconds} seconds");
                }

                if (MegabytesOf(child) > options.MaxMegabytesOfMemory)
                {
                    throw OutOfMemory(options);
                }
            }
        }
        finally
        {
            child.Kill();
            await Task.WhenAny(exchange);
        }

        var answer = await exchange;
        if (answer.IsOutOfMemory)
        {
            throw OutOfMemory(options);
        }

        return answer.Set ?? throw new InputException(answer.Field, answer.Refusal);
    }

    private static TooLargeException OutOfMemory(BoundaryOptions options) =>
        PastLimit($"{options.MaxMegabytesOfMemory:N0} MB of memory");

    private static TooLargeException PastLimit(string limit) =>
        new(BoundaryFile.Field, $"Reading the file takes more than {limit}, which is the limit. Split it, or simplify it.");

    private static long MegabytesOf(Process child)
    {
        try
        {
            child.Refresh();
            return child.WorkingSet64 >> 20;
        }
        catch (InvalidOperationException)
        {
            return 0; // It has just ended.
        }
    }

    private static async Task<BoundaryAnswer> ExchangeAsync(Process child, byte[] content)
    {
        using var output = child.StandardOutput.BaseStream;
        if (await output.ReadAsync(new byte[1]) == 0)
        {
            throw new InvalidOperationException("The boundary parser did not start. It says why on standard error.");
        }

        try
        {
            using var input = child.StandardInput.BaseStream;
            await input.WriteAsync(content);
            return (await JsonSerializer.DeserializeAsync<BoundaryAnswer>(output, BoundaryMessages.Json))!;
        }
        catch (Exception error) when (error is IOException or JsonException)
        {
            return new(null, Refusal: "The file crashed its reader, so it is probably damaged. Export it again from its source.");
        }
    }

    private ProcessStartInfo StartInfo(byte[] content, BoundaryOptions options)
    {
        string[] arguments = [.. Command[1..], JsonSerializer.Serialize(options, BoundaryMessages.Json), $"{content.Length}"];
        var start = new ProcessStartInfo(Command[0], arguments) { RedirectStandardInput = true, RedirectStandardOutput = true };
        foreach (var name in start.Environment.Keys.ToList())
        {
            if (!KeptVariables.Any(kept => name.StartsWith(kept, StringComparison.OrdinalIgnoreCase)))
            {
                start.Environment.Remove(name);
            }
        }

        // The collector must know its share, or it would let garbage grow past the limit. The rest is GDAL's and the runtime's.
        start.Environment["DOTNET_GCHeapHardLimit"] = $"{((long)options.MaxMegabytesOfMemory << 20) / 4 * 3:X}";
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        start.Environment["PROJ_NETWORK"] = "OFF";
        return start;
    }
}
