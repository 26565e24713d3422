using Catalog.Infrastructure;

namespace Catalog.Tests.Operations;

public sealed class ScratchFolderTests
{
    [Fact]
    public void An_old_folder_is_removed_if_its_process_is_gone_and_kept_while_it_is_in_use()
    {
        using var inUse = new ScratchFolder();
        var abandoned = Directory.CreateTempSubdirectory("catalog-scratch-").FullName;
        File.WriteAllText(Path.Combine(abandoned, "lock"), "");
        foreach (var folder in (string[])[abandoned, Path.GetDirectoryName(inUse.Path)!])
        {
            Directory.SetLastWriteTimeUtc(folder, DateTime.UtcNow.AddDays(-2));
        }

        ScratchFolder.RemoveAbandoned(TimeProvider.System);

        Assert.Equal((false, true), (Directory.Exists(abandoned), Directory.Exists(inUse.Path)));
    }
}
