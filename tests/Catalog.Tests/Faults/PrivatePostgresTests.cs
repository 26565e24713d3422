using Catalog.Cli.Postgres;
using Catalog.Infrastructure;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.Faults;

public sealed class PrivatePostgresTests
{
    [Fact]
    public async Task A_copy_of_a_running_folder_does_not_adopt_the_originals_server()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Servers are told apart through /proc.");
        using var folder = new TempFolder();
        await using var original = new PrivatePostgres(Settings.Empty.With(Settings.Data, folder.File("original")));
        await original.StartAsync();
        await Programs.OutputAsync("cp", "-a", folder.File("original"), folder.File("copy"));

        await using (var copy = new PrivatePostgres(Settings.Empty.With(Settings.Data, folder.File("copy"))))
        {
            await copy.StartAsync();
            Assert.NotEqual(original.ProcessId, copy.ProcessId);
        }

        Assert.True(original.IsRunning);
    }
}
