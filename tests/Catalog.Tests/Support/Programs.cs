using CliWrap;
using CliWrap.Buffered;

namespace Catalog.Tests.Support;

/// <summary>Runs programs to their end, for tests and benchmarks. <c>ChildProcess</c> is for those that go on.</summary>
internal static class Programs
{
    /// <summary>The checkout that this was built from.</summary>
    public static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    public static Command Command(string program, params string[] arguments) =>
        new Command(program).WithArguments(arguments).WithValidation(CommandResultValidation.None);

    /// <summary>Runs a program, and returns its exit code and all that it printed.</summary>
    public static async Task<(int ExitCode, string Output)> RunAsync(string program, params string[] arguments)
    {
        var result = await Command(program, arguments).ExecuteBufferedAsync();
        return (result.ExitCode, result.StandardOutput + result.StandardError);
    }

    /// <summary>All that a program prints. It must succeed.</summary>
    public static async Task<string> OutputAsync(string program, params string[] arguments)
    {
        var result = await SucceedAsync(Command(program, arguments));
        return result.StandardOutput + result.StandardError;
    }

    /// <summary>What a program prints on standard output alone, to be parsed. It must succeed.</summary>
    public static async Task<string> StandardOutputAsync(this Command command) => (await SucceedAsync(command)).StandardOutput;

    private static async Task<BufferedCommandResult> SucceedAsync(Command command)
    {
        var result = await command.ExecuteBufferedAsync();
        if (!result.IsSuccess)
        {
            throw new InvalidOperationException(
                $"{command.TargetFilePath} ended with {result.ExitCode}: {result.StandardOutput}{result.StandardError}");
        }

        return result;
    }

    private static string FindRepository(string folder) =>
        File.Exists(Path.Combine(folder, "Catalog.sln")) ? folder : FindRepository(Directory.GetParent(folder)!.FullName);
}
