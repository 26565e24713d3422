using System.Diagnostics;

namespace Catalog.Tests.Support;

internal static class Programs
{
    /// <summary>The checkout that the tests were built from.</summary>
    public static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    /// <summary>Runs a program to its end, and returns its exit code and all that it printed.</summary>
    public static async Task<(int ExitCode, string Output)> RunAsync(string program, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return (process.ExitCode, string.Concat(output));
    }

    /// <summary>The output of a program that must succeed.</summary>
    public static async Task<string> OutputAsync(string program, params string[] arguments)
    {
        var (exitCode, output) = await RunAsync(program, arguments);
        Assert.True(exitCode == 0, $"{program} ended with {exitCode}: {output}");
        return output;
    }

    private static string FindRepository(string folder) =>
        File.Exists(Path.Combine(folder, "Catalog.sln")) ? folder : FindRepository(Directory.GetParent(folder)!.FullName);
}
