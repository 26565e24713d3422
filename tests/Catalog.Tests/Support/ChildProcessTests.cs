namespace Catalog.Tests.Support;

/// <summary>What only the benchmarks ask of the runner, which would otherwise never run in CI.</summary>
public sealed class ChildProcessTests
{
    [Fact]
    public async Task A_process_can_be_measured_and_runs_until_its_input_is_closed()
    {
        using var process = new ChildProcess("sh", "-c", "echo ready; cat; sleep 1; exit 7");
        await process.WaitForAsync("ready");
        Assert.InRange(process.ResidentBytes(), 1, process.PeakBytes());
        Assert.False(process.HasExited);

        process.CloseInput();

        Assert.NotEqual(0, process.WatchPeakBytes(TimeSpan.FromMilliseconds(1)));
        Assert.Equal(7, await process.ExitCodeAsync());
    }
}
